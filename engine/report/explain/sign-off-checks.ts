// The questions that a reviewer asks before shipping, each answered from a report's own figures. Reports of
// earlier releases lack some, and a check that was never made says so.
import { PAD_GROWTH } from '../../timing/analysis/path-groups.ts';
import type { Check, ClosureReport, FileDigest, SignOff } from '../model/closure.ts';
import type { ClockTiming, PadDelays, TimingSummary } from '../model/timing.ts';
import { judgeTiming, trueHoldViolations } from '../timing/verdict.ts';
import { againstNextpnr, clockLabel, counted, labelOf, listed, megahertz, nanoseconds } from '../wording.ts';

/** Frequencies are reported to this many megahertz. */
const PRINTED_MHZ = 0.005;

export const PAD_ROUTES: [route: string, key: keyof PadDelays][] = [
  ['pad to register', 'inputPs'],
  ['register to pad', 'outputPs'],
  ['pad to pad', 'throughPs'],
];

export function signOff(report: ClosureReport): SignOff {
  const { before, after } = report.timing;
  const checks = [...timingChecks(after, before), protection(report), proof(report), bitstream(report)];
  const subjectsOf = (tone: Check['tone']): string[] =>
    checks.filter((check) => check.tone === tone).map(({ subject }) => subject);
  const [failed, open] = [subjectsOf('bad'), subjectsOf('warn')];
  if (failed.length > 0) return { tone: 'bad', headline: `Do not ship: see ${listed(failed)}`, checks };
  if (open.length > 0) return { tone: 'warn', headline: `Before you ship, review ${listed(open)}`, checks };
  return { tone: 'good', headline: 'Ready to ship: every check passes', checks };
}

/** For a design as it stands; for a result of closure, give the timing that it had `before` too. */
export function timingChecks(timing: TimingSummary, before?: TimingSummary): Check[] {
  const setupAndHold = [
    ...Object.entries(timing.clocks).map(([name, clock]) => clockCheck(name, clock, before?.clocks[name])),
    ...crossingChecks(timing),
    hold(timing, before),
  ];
  // A path from pad to pad belongs to no clock.
  const { misses } = judgeTiming(timing);
  if (misses.length > 0 && setupAndHold.every(({ tone }) => tone !== 'bad'))
    setupAndHold.push({ subject: 'Other paths', tone: 'bad', finding: misses.join(' ') });
  return [...setupAndHold, pads(timing, before), constraints(before ?? timing), untimed(timing)];
}

function clockCheck(name: string, clock: ClockTiming, before: ClockTiming | undefined): Check {
  const { mhz, targetMhz, targetSource, slackPs, failingEndpoints } = clock;
  const subject = `Clock ${clockLabel(name)}`;
  const reach = mhz === null ? 'No path has it at both ends' : `${megahertz(mhz)} MHz`;
  const difference = againstNextpnr(clock);
  const details = difference ? { details: [difference] } : {};
  if (targetMhz === null && (slackPs ?? 0) >= 0) {
    const isSlower = (mhz ?? Infinity) < (before?.mhz ?? 0) - PRINTED_MHZ;
    return isSlower
      ? {
          subject,
          tone: 'bad',
          finding: `${reach}, down from ${megahertz(before?.mhz ?? null)}, and it has no target.`,
          ...details,
        }
      : { subject, tone: 'warn', finding: `${reach}; it has no target.`, ...details };
  }
  const target =
    targetMhz === null
      ? 'a maximum delay'
      : `${megahertz(targetMhz)} MHz${targetSource ? ` from ${targetSource.text}` : ''}`;
  if ((slackPs ?? 0) < 0) {
    const finding = `${reach}; misses ${target} at ${counted(failingEndpoints, 'end point')}, by up to ${nanoseconds(-Number(slackPs))} ns.`;
    return { subject, tone: 'bad', finding, ...details };
  }
  const spare = slackPs === null ? '' : `, with ${nanoseconds(slackPs)} ns to spare`;
  return { subject, tone: 'good', finding: `${reach}; meets ${target}${spare}.`, ...details };
}

function crossingChecks({ crossings }: TimingSummary): Check[] {
  if (crossings.length === 0) return [];
  const missed = crossings.filter(({ slackPs }) => (slackPs ?? 0) < 0).length;
  const unrelated = crossings.filter(({ slackPs, isRelated }) => !isRelated && slackPs === null).length;
  const details = crossings.map(
    ({ from, to, delayPs, slackPs, isRelated }) =>
      `${clockLabel(from)} to ${clockLabel(to)}: ${nanoseconds(delayPs)} ns, ${slackPs === null ? (isRelated ? 'no target' : 'unrelated') : `slack ${nanoseconds(slackPs)} ns`}`,
  );
  const finding =
    missed > 0
      ? `Missed in ${missed} of ${counted(crossings.length, 'direction')}.`
      : unrelated > 0
        ? `${unrelated} of ${counted(crossings.length, 'direction')} between unrelated clocks, where only a synchroniser is safe.`
        : `None misses, in ${counted(crossings.length, 'direction')}.`;
  return [
    { subject: 'Crossings', tone: missed > 0 ? 'bad' : unrelated > 0 ? 'warn' : 'good', finding, details },
  ];
}

function hold(timing: TimingSummary, before: TimingSummary | undefined): Check {
  const { endpoints, violations, worst, moved = [] } = timing.hold;
  const [subject, checked] = ['Hold', counted(endpoints, 'end point')];
  if (endpoints === 0) return { subject, tone: 'good', finding: 'No path has a hold time to meet.' };
  const mended = before?.hold.violations
    ? ` The input had ${counted(before.hold.violations, 'violation')}.`
    : '';
  if (violations === 0)
    return {
      subject,
      tone: 'good',
      finding: `Met at all ${checked}, with ${nanoseconds(worst[0].slackPs)} ns to spare.${mended}`,
    };
  if (trueHoldViolations(timing.hold).count === 0) {
    const lines = listed(moved.map(({ line }) => String(line)));
    const finding = `Fails at ${counted(violations, 'end point')} only because a multicycle path (SDC line ${lines}) moves the hold check too. Repeat that line with -hold and one cycle fewer.`;
    return { subject, tone: 'warn', finding };
  }
  const earlier = before ? `; the input had ${counted(before.hold.violations, 'violation')}` : '';
  const details = worst
    .filter(({ slackPs }) => slackPs < 0)
    .map(({ from, to, slackPs }) => `${labelOf(from)} to ${labelOf(to)}: ${nanoseconds(slackPs)} ns`);
  return { subject, tone: 'bad', finding: `Violated at ${violations} of ${checked}${earlier}.`, details };
}

function pads(timing: TimingSummary, before: TimingSummary | undefined): Check {
  const subject = 'Pads';
  const routes = PAD_ROUTES.filter(([, key]) => timing.pads[key] !== null);
  const details = routes.map(
    ([route, key]) =>
      `${route} ${nanoseconds(timing.pads[key])} ns${before ? `, from ${nanoseconds(before.pads[key])}` : ''}`,
  );
  if (!before)
    return {
      subject,
      tone: 'good',
      finding: routes.length > 0 ? `At worst: ${details.join(', ')}.` : 'No path runs through a pad.',
    };
  const grown = routes.filter(
    ([, key]) => (timing.unconstrainedPads[key] ?? 0) > PAD_GROWTH * (before.unconstrainedPads[key] ?? 0),
  );
  return grown.length === 0
    ? {
        subject,
        tone: 'good',
        finding: 'No worst delay grew by more than 2%, unless a constraint allows it.',
        details,
      }
    : {
        subject,
        tone: 'bad',
        finding: `Longer than before: ${listed(grown.map(([route]) => route))}.`,
        details,
      };
}

function constraints({ unapplied }: TimingSummary): Check {
  const subject = 'Constraints';
  if (unapplied.length === 0) return { subject, tone: 'good', finding: 'None was left out.' };
  const lines = new Set(unapplied.map(({ file, line }) => `${file} ${line}`)).size;
  const details = unapplied.map(
    ({ file = 'SDC', line, command, reason }) => `${file} line ${line}, ${command}: ${reason}`,
  );
  return { subject, tone: 'warn', finding: `${counted(lines, 'line')} did not apply in full.`, details };
}

function untimed({ untimed: blocks, loops = [] }: TimingSummary): Check {
  const subject = 'Untimed paths';
  if (!blocks)
    return {
      subject,
      tone: 'warn',
      finding:
        'The release that made this run timed it as nextpnr does, which leaves paths out. Time the result again.',
    };
  const details = [
    ...blocks.map(
      ({ block, pins, direction, reason }) =>
        `${direction === 'to' ? 'Into' : 'Out of'} ${block} (${pins.join(', ')}): ${reason}`,
    ),
    ...loops.map((loop) => `A loop of logic through ${listed(loop.map(labelOf))}`),
  ];
  return details.length === 0
    ? { subject, tone: 'good', finding: 'None: every pin has timing data, and no logic runs in a loop.' }
    : { subject, tone: 'warn', finding: `${counted(details.length, 'place')} cannot be timed.`, details };
}

function protection({ protectedRegisters }: ClosureReport): Check {
  const subject = 'Protected registers';
  if (protectedRegisters.length === 0) return { subject, tone: 'good', finding: 'The design has none.' };
  const details = protectedRegisters.map((register) => `${labelOf(register)} ${register.reason}`);
  return {
    subject,
    tone: 'good',
    finding: `${counted(details.length, 'register')} kept from retiming, since a proof cannot see glitches or metastability.`,
    details,
  };
}

function proof({ proof: { reference, claim } }: ClosureReport): Check {
  return {
    subject: 'Proof',
    tone: 'good',
    finding: `The written netlist, read back, is proved equal to ${reference}.`,
    details: [claim.statement, ...claim.assumptions],
  };
}

export const bitstreamOf = ({ outputs, provedBitstream }: ClosureReport): FileDigest | undefined =>
  outputs.find(({ name }) => (provedBitstream ? name === provedBitstream : /\.bi[nt]$/.test(name)));

function bitstream(report: ClosureReport): Check {
  const [subject, file] = ['Bitstream', bitstreamOf(report)];
  if (!file) return { subject, tone: 'warn', finding: 'None was written.' };
  const [tone, state] = report.provedBitstream
    ? (['good', 'was read back, and is proved to hold that netlist'] as const)
    : (['warn', 'was not read back, so the proof ends at the netlist'] as const);
  return { subject, tone, finding: `${file.name} ${state}. SHA-256 ${file.sha256}` };
}
