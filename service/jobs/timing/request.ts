import type { Limit } from '../../../engine/report/model/closure.ts';
import type { TimingReport } from '../../../engine/report/model/timing.ts';
import type { TimingReportOptions } from '../../../engine/report/timing/details.ts';
import type { UserConstraints } from '../../io/constrained-design.ts';
import type { InputFile } from '../../io/files.ts';
import type { ImplementRequest } from '../../tools/implement.ts';

export interface TimingRequest extends ImplementRequest, UserConstraints, TimingReportOptions {
  sdf?: InputFile;
  /** Also say what limits each clock. */
  explain?: boolean;
}

export interface TimingResult extends TimingReport {
  limits?: Limit[];
}

export type RoutedTimingRequest = TimingRequest & { sdf: InputFile };
