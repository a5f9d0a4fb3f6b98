// The questions that a reviewer asks of a result, each answered from the report's own figures.
import { PAD_GROWTH } from '../../timing/analysis/path-groups.ts';
import type { Tone } from '../html/markup.ts';
import type { ClosureReport } from '../model/closure.ts';
import type { PadDelays } from '../model/timing.ts';
import { counted, listed, nanoseconds } from '../wording.ts';

export interface Check {
  subject: string;
  tone: Tone;
  finding: string;
}

/** Frequencies are reported to this many megahertz. */
const PRINTED_MHZ = 0.005;

export const PAD_ROUTES: [route: string, key: keyof PadDelays][] = [
  ['pad to register', 'inputPs'],
  ['register to pad', 'outputPs'],
  ['pad to pad', 'throughPs'],
];

export function signOffChecks(report: ClosureReport): Check[] {
  return [equivalence, targets, clocks, pads, hold, constraints].flatMap((check) => check(report) ?? []);
}

function equivalence({ proof }: ClosureReport): Check {
  const finding = `The written file, read back, is proved equal to ${proof.reference}.`;
  return { subject: 'Equivalence', tone: 'good', finding };
}

function targets({ clocks, timing }: ClosureReport): Check | undefined {
  const subject = 'Setup';
  const worstPs = timing.after.paths[0]?.slackPs ?? 0;
  if (worstPs < 0) {
    const failing = timing.after.histogram.reduce(
      (sum, bin) => sum + (bin.fromPs < 0 ? bin.endpoints : 0),
      0,
    );
    return {
      subject,
      tone: 'bad',
      finding: `Missed at ${counted(failing, 'end point')}, by up to ${nanoseconds(-worstPs)} ns.`,
    };
  }
  const slacksPs = Object.values(timing.after.clocks).flatMap(({ slackPs }) => slackPs ?? []);
  if (slacksPs.length === 0) return undefined;
  const untargeted = Object.values(clocks).filter(({ targetMhz }) => targetMhz === null).length;
  const met = `Every target is met, with ${nanoseconds(Math.min(...slacksPs))} ns to spare.`;
  return {
    subject,
    tone: 'good',
    finding: untargeted > 0 ? `${met} No target was given for ${counted(untargeted, 'clock')}.` : met,
  };
}

function clocks(report: ClosureReport): Check {
  const slower = Object.entries(report.clocks).filter(
    ([, { beforeMhz, routedMhz }]) =>
      beforeMhz !== null && routedMhz !== null && routedMhz < beforeMhz - PRINTED_MHZ,
  );
  const subject = 'Clocks';
  if (slower.length === 0) return { subject, tone: 'good', finding: 'None is slower than before.' };
  const names = listed(slower.map(([name]) => name));
  return slower.every(([, { routedMhz, targetMhz }]) => Number(routedMhz) >= (targetMhz ?? Infinity))
    ? { subject, tone: 'good', finding: `Slower than before, but within the target: ${names}.` }
    : { subject, tone: 'bad', finding: `Slower than before: ${names}.` };
}

function pads({ timing }: ClosureReport): Check {
  const [before, after] = [timing.before.unconstrainedPads, timing.after.unconstrainedPads];
  const grown = PAD_ROUTES.filter(([, key]) => (after[key] ?? 0) > PAD_GROWTH * (before[key] ?? 0));
  const subject = 'Pads';
  if (grown.length === 0) {
    return {
      subject,
      tone: 'good',
      finding: 'No worst delay grew by more than 2%, unless a constraint allows it.',
    };
  }
  const routes = grown.map(([route, key]) => `${route}, now ${nanoseconds(after[key])} ns`);
  return { subject, tone: 'bad', finding: `Longer than before: ${routes.join('; ')}.` };
}

function hold({ timing }: ClosureReport): Check | undefined {
  const { endpoints, violations, worst } = timing.after.hold;
  if (endpoints === 0) return undefined;
  const [subject, checked] = ['Hold', counted(endpoints, 'end point')];
  if (violations === 0) {
    return {
      subject,
      tone: 'good',
      finding: `Met at all ${checked}, with ${nanoseconds(worst[0].slackPs)} ns to spare.`,
    };
  }
  const finding = `Violated at ${violations} of ${checked}; the input had ${counted(timing.before.hold.violations, 'violation')}.`;
  return { subject, tone: 'bad', finding };
}

function constraints({ timing: { before } }: ClosureReport): Check | undefined {
  const lines = new Set(before.unapplied.map(({ line }) => line)).size;
  if (lines === 0) return undefined;
  return {
    subject: 'Constraints',
    tone: 'warn',
    finding: `${counted(lines, 'line')} of the SDC did not apply in full; see below.`,
  };
}
