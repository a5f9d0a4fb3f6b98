import { PAD_ROUTES } from '../explain/sign-off-checks.ts';
import type { ClosureReport } from '../model/closure.ts';
import type { TimingSummary } from '../model/timing.ts';
import { ABSENT, clockLabel, megahertz, nanoseconds, percentChange } from '../wording.ts';
import { badge, html, section, table } from './markup.ts';
import type { Column, Content } from './markup.ts';
import { folded, name } from './parts.ts';

const figure = <Row>(heading: string, cell: (row: Row) => Content): Column<Row> => ({
  heading,
  cell,
  style: 'number',
});

export function timingSection(report: ClosureReport): Content {
  const { before, after } = report.timing;
  return section('Timing', clockTable(report), boundaryTable(before, after), constraintTable(before));
}

function clockTable({ clocks, timing }: ClosureReport): Content {
  const rows = Object.entries(clocks).map(([clock, result]) => ({ clock, ...result }));
  const target = ({ routedMhz, targetMhz }: (typeof rows)[number]): Content => {
    if (targetMhz === null) return ABSENT;
    return badge((routedMhz ?? Infinity) >= targetMhz ? 'good' : 'bad', megahertz(targetMhz));
  };
  return html`${table(rows, [
      { heading: 'Clock, MHz', cell: ({ clock }) => name(clockLabel(clock)) },
      figure('Target', target),
      figure('Before', ({ beforeMhz }) => megahertz(beforeMhz)),
      figure('Routed', ({ routedMhz }) => html`<strong>${megahertz(routedMhz)}</strong>`),
      figure('By nextpnr', ({ clock }) => megahertz(timing.after.clocks[clock]?.nextpnrMhz ?? null)),
      figure('Change', ({ beforeMhz, routedMhz }) => percentChange(beforeMhz, routedMhz)),
    ])}
    <p class="note">
      Total negative slack: ${nanoseconds(timing.before.totalNegativeSlackPs ?? null)} ns before,
      ${nanoseconds(timing.after.totalNegativeSlackPs ?? null)} ns after.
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
      route: html`${name(clockLabel(from), 32)} to ${name(clockLabel(to), 32)}`,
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
      figure('Routed', ({ afterPs }) => html`<strong>${nanoseconds(afterPs)}</strong>`),
      figure('', () => false),
      figure('Change', ({ beforePs, afterPs }) => percentChange(beforePs, afterPs)),
    ])
  );
}

function constraintTable({ constraints = [] }: TimingSummary): Content {
  const lines = table(constraints, [
    { heading: 'Line', cell: ({ line }) => line },
    { heading: 'Command', cell: ({ command }) => name(command, Infinity) },
    { heading: 'Matched', cell: ({ matched }) => matched },
  ]);
  return constraints.length > 0 && folded('What each line of the SDC matched', lines);
}
