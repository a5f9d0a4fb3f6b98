import type { Limit } from '../../../engine/report/model/closure.ts';
import type { TimingReport, TimingVerdict } from '../../../engine/report/model/timing.ts';
import type { TimingReportOptions } from '../../../engine/report/timing/details.ts';
import type { UserConstraints } from '../../io/constrained-design.ts';
import type { InputFile } from '../../io/files.ts';
import type { ImplementRequest } from '../../tools/implement.ts';

export interface TimingRequest extends ImplementRequest, UserConstraints, TimingReportOptions {
  sdf?: InputFile;
  /** Also say what limits each clock. */
  explain?: boolean;
  /** A clock with no target, or a constraint that was not applied, is then bad input. */
  strict?: boolean;
}

export interface TimingResult extends TimingReport {
  verdict?: TimingVerdict;
  limits?: Limit[];
  /** What the tools that placed the design had to say. */
  notes?: string[];
}

export type RoutedTimingRequest = TimingRequest & { sdf: InputFile; notes?: string[] };
