import { PAD_ROUTES } from '../explain/sign-off-checks.ts';
import type { ClosureReport } from '../model/closure.ts';
import type { TimingSummary } from '../model/timing.ts';
import { ABSENT, megahertz, nanoseconds, percentChange } from '../wording.ts';
import { badge, html, section, table } from './markup.ts';
import type { Column, Content } from './markup.ts';
import { name, source } from './parts.ts';

const figure = <Row>(heading: string, cell: (row: Row) => Content): Column<Row> => ({
  heading,
  cell,
  style: 'number',
});

export function timingSection(report: ClosureReport): Content {
  const { before, after } = report.timing;
  return section(
    'Timing',
    clockTable(report),
    boundaryTable(before, after),
    holdTable(after),
    unappliedTable(before),
  );
}

function clockTable({ clocks }: ClosureReport): Content {
  const rows = Object.entries(clocks).map(([clock, result]) => ({ clock, ...result }));
  const target = ({ routedMhz, targetMhz }: (typeof rows)[number]): Content => {
    if (targetMhz === null) return ABSENT;
    return badge((routedMhz ?? Infinity) >= targetMhz ? 'good' : 'bad', megahertz(targetMhz));
  };
  return html`${table(rows, [
      { heading: 'Clock, MHz', cell: ({ clock }) => name(clock) },
      figure('Target', target),
      figure('Before', ({ beforeMhz }) => megahertz(beforeMhz)),
      figure('Predicted', ({ predictedMhz }) => megahertz(predictedMhz)),
      figure('Routed', ({ routedMhz }) => html`<strong>${megahertz(routedMhz)}</strong>`),
      figure('Change', ({ beforeMhz, routedMhz }) => percentChange(beforeMhz, routedMhz)),
    ])}
    <p class="note">
      Before and routed rest on nextpnr's delays. The prediction is Reflop's own, made before nextpnr saw the
      result.
    </p>`;
}

function boundaryTable(before: TimingSummary, after: TimingSummary): Content {
  const rows = [
    ...PAD_ROUTES.map(([route, key]) => ({
      route: route as Content,
      beforePs: before.pads[key],
      afterPs: after.pads[key],
    })),
    ...before.crossings.map(({ from, to, delayPs }) => ({
      route: html`${name(from, 32)} to ${name(to, 32)}`,
      beforePs: delayPs,
      afterPs:
        after.crossings.find((crossing) => crossing.from === from && crossing.to === to)?.delayPs ?? null,
    })),
  ].filter(({ beforePs, afterPs }) => beforePs !== null || afterPs !== null);
  return (
    rows.length > 0 &&
    table(rows, [
      { heading: 'Pads and clock crossings, ns', cell: ({ route }) => route },
      figure('Before', ({ beforePs }) => nanoseconds(beforePs)),
      figure('', () => false),
      figure('Routed', ({ afterPs }) => html`<strong>${nanoseconds(afterPs)}</strong>`),
      figure('Change', ({ beforePs, afterPs }) => percentChange(beforePs, afterPs)),
    ])
  );
}

function holdTable({ hold }: TimingSummary): Content {
  if (hold.violations === 0) return false;
  return html`<h3>Hold violations</h3>
    ${table(
      hold.worst.filter(({ slackPs }) => slackPs < 0),
      [
        { heading: 'From', cell: ({ from }) => [name(from.signal, 28), ' ', source(from.sources)] },
        { heading: 'To', cell: ({ to }) => [name(to.signal, 28), ' ', source(to.sources)] },
        figure('Delay, ns', ({ delayPs }) => nanoseconds(delayPs)),
        figure('Skew, ns', ({ skewPs }) => nanoseconds(skewPs)),
        figure('Slack, ns', ({ slackPs }) => nanoseconds(slackPs)),
      ],
    )}`;
}

function unappliedTable({ unapplied }: TimingSummary): Content {
  if (unapplied.length === 0) return false;
  return html`<h3>Constraints not applied</h3>
    ${table(unapplied, [
      { heading: 'Line', cell: ({ line }) => line },
      { heading: 'Command', cell: ({ command }) => name(command) },
      { heading: 'Reason', cell: ({ reason }) => reason },
    ])}`;
}
