// All that `import … from 'reflop'` gives. Whatever is added here must be kept for good.
export { check, close, retime, route, time, verify } from './jobs.ts';
export type * from './types.ts';
export { InputError } from '../service/errors.ts';

export type { Change, Check, ClosureReport } from '../engine/report/model/closure.ts';
export type { VerifyReport } from '../engine/report/model/verify.ts';
export type { RouteProblem, RouteResult } from '../engine/buffering/problem.ts';
export type { Progress } from '../engine/support/progress.ts';
export type { CheckResult } from '../service/jobs/check/request.ts';
