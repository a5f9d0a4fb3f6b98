export * from '../engine/report/wording.ts';
export { bitstreamOf, signOff } from '../engine/report/explain/sign-off-checks.ts';
export { judgeTiming } from '../engine/report/timing/verdict.ts';
