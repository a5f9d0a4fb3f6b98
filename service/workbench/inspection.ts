import type { Progress } from '../../engine/support/progress.ts';
import type { TimingReport } from '../contract.ts';
import type { UserConstraints } from '../io/constrained-design.ts';
import type { InputFile } from '../io/files.ts';
import type { RoutedTimingRequest } from '../jobs/timing/request.ts';
import type { RoutedFiles } from '../project/recording.ts';

/** What the `inspect` worker can be asked. */
export type Inspection =
  | ({ kind: 'timing' } & RoutedTimingRequest)
  | { kind: 'routing'; design: InputFile }
  | { kind: 'changes'; before: RoutedFiles; after: RoutedFiles; constraints: UserConstraints };

/** The limits take a while, so the timing is handed over ahead of them. */
export interface Timed extends Progress {
  timing: TimingReport;
}
