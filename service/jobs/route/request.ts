import type { InputFile } from '../../io/files.ts';
import type { RouteProblem } from './job.ts';

export interface RouteRequest {
  problem: RouteProblem;
  /** False leaves out the bound on the remaining delay, which is slower and as exact. */
  useBound?: boolean;
}

export interface RouteDesignRequest {
  design: InputFile;
  sdf?: InputFile;
  /** Constraints decide which connections are the worst. */
  sdc?: InputFile;
  freqMhz?: number;
  /** Names of cells, or of the nets that they drive. */
  from?: string;
  to?: string;
  /** How many of the worst connections to route. 6 by default. */
  count?: number;
  /** Regions, each `X1,Y1,X2,Y2` in tiles, that take no cell. */
  keepOut?: string[];
}
