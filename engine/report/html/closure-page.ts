import { signOff } from '../explain/sign-off-checks.ts';
import type { BeforeAndAfter, Check, ClosureReport, FileDigest } from '../model/closure.ts';
import { clockLabel, counted, megahertz, percentChange, signed } from '../wording.ts';
import { changesSection, protectedSection } from './changes-section.ts';
import { limitsSection } from './limits-section.ts';
import { badge, banner, facts, html, section, table } from './markup.ts';
import type { Content } from './markup.ts';
import { page } from './page.ts';
import { folded, name } from './parts.ts';
import { pathsSection } from './paths-section.ts';
import { timingSection } from './timing-section.ts';

const STYLE = `
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); gap: 10px; margin: 10px 0 14px; }
.figures div { padding: 10px 14px; border-radius: 6px; background: var(--panel); }
.figures strong { display: block; font-size: 22px; line-height: 1.3; font-variant-numeric: tabular-nums; }
.figures span, .note { color: var(--muted); font-size: 12px; }
.files th:first-child { width: 30%; }
.files th.number { width: 12%; }
.timing th.number { width: 88px; }
.checks summary { padding: 0; }
.checks ul { margin-block: 2px 6px; color: var(--muted); font-size: 13px; }
.change { border-bottom: 1px solid var(--rule); }
.change > summary .gain { float: right; margin-left: 16px; font-variant-numeric: tabular-nums; }
.change dl { font-size: 13px; }
.place { float: right; margin: 4px 0 8px 16px; }
.place rect { fill: var(--panel); stroke: var(--rule); }
.place circle { fill: var(--accent); }
.change::after { content: ''; display: block; clear: both; }
.whole { white-space: nowrap; }
.beside { display: flex; gap: 40px; align-items: start; }
.beside > figure { flex: 3; }
.beside > div { flex: 2; }
details > :not(summary) { margin-left: 16px; }
details > table { width: calc(100% - 16px); }
.logic { fill: var(--accent); background: var(--accent); }
.wire { fill: var(--second); background: var(--second); opacity: 0.55; }
rect.logic { stroke: var(--paper); stroke-width: 0.5; }
.key { display: inline-block; width: 10px; height: 10px; }
.key + .key { margin-left: 10px; }
svg .figure { fill: var(--ink); font-weight: 600; }
.target { stroke: var(--ink); stroke-dasharray: 4 3; }
.grid { stroke: var(--rule); }
.curve { fill: none; stroke: var(--accent); stroke-width: 2; }
.chosen { fill: var(--paper); stroke: var(--ink); stroke-width: 2; }
.signature { display: flex; gap: 32px; margin-top: 72px; color: var(--muted); font-size: 12px; break-inside: avoid; }
.signature div { flex: 1; padding-top: 4px; border-top: 1px solid var(--ink); }
@media screen and (max-width: 720px) { .beside { display: block; } section { overflow-x: auto; } }
`;

/** The sign-off report: report.html. */
export function closurePage(report: ClosureReport): string {
  const { tone, headline, checks } = signOff(report);
  const body = [
    banner(tone, headline, outcomeText(report)),
    html`<div class="checks">${facts(checks.map(checkRow))}</div>`,
    list(report.notes),
    keyFigures(report),
    html`<div class="timing">${timingSection(report)}</div>`,
    limitsSection(report),
    pathsSection(report),
    changesSection(report),
    proofSection(report),
    protectedSection(report),
    provenanceSection(report),
    html`<div class="signature">
      <div>Reviewed by</div>
      <div>Date</div>
      <div>Signature</div>
    </div>`,
  ];
  const subtitle =
    `${report.family ?? ''} ${report.device.toUpperCase()} in ${report.package.toUpperCase()}`.trim();
  return page({ kind: 'Sign-off report', title: report.design, subtitle, style: STYLE, body });
}

function list(items: readonly Content[]): Content {
  return (
    items.length > 0 &&
    html`<ul>
      ${items.map((item) => html`<li>${item}</li>`)}
    </ul>`
  );
}

/** The clock that was furthest from its target; without targets, the slowest. */
function leadingClock({ clocks }: ClosureReport) {
  const all = Object.entries(clocks).map(([clock, result]) => ({ clock, ...result }));
  const shortfall = ({ beforeMhz, targetMhz }: (typeof all)[number]): number =>
    (targetMhz ?? 0) / (beforeMhz ?? Infinity);
  return all.toSorted((a, b) => shortfall(b) - shortfall(a)).at(0);
}

function checkRow({ subject, tone, finding, details = [] }: Check): [Content, Content] {
  return [
    badge(tone, subject),
    details.length > 0 ? folded(finding, list(details), tone !== 'good') : finding,
  ];
}

function outcomeText(report: ClosureReport): Content {
  const { outcome } = report;
  if (outcome.kind === 'unchanged') return `The design is unchanged. ${outcome.reason}`;
  const lead = leadingClock(report);
  const target = lead && lead.targetMhz !== null && `, against a target of ${megahertz(lead.targetMhz)} MHz`;
  return [
    lead &&
      html`${name(clockLabel(lead.clock))} went from ${megahertz(lead.beforeMhz)} to
      ${megahertz(lead.routedMhz)} MHz after routing${target}. `,
    'The result is proved equivalent.',
  ];
}

function keyFigures(report: ClosureReport): Content {
  const { cells, registers, changes } = report;
  const lead = leadingClock(report);
  const tile = (label: string, value: string, note: string) =>
    html`<div><span>${label}</span><strong>${value}</strong><span>${note}</span></div>`;
  const count = (label: string, { before, after }: BeforeAndAfter<number>) =>
    tile(
      label,
      after.toLocaleString('en-US'),
      after === before ? 'as before' : `${signed(after - before)} from ${before.toLocaleString('en-US')}`,
    );
  return html`<div class="figures">
    ${lead && tile('Frequency', `${megahertz(lead.routedMhz)} MHz`, `${percentChange(lead.beforeMhz, lead.routedMhz)} from ${megahertz(lead.beforeMhz)}`)}
    ${count('Logic cells', cells)} ${count('Registers', registers)}
    ${tile('Cells changed', changes.length.toLocaleString('en-US'), `${((100 * changes.length) / Math.max(1, cells.before)).toFixed(1)}% of the input's`)}
  </div>`;
}

function proofSection({ proof: { claim, lemmas, reference, comparedPoints } }: ClosureReport): Content {
  const steps = lemmas.map(
    ({ method, depth, equalities, clauses }) =>
      `${counted(equalities + clauses, 'relation')} between signals, by induction over ${counted(depth, 'cycle')} (engine "${method}")`,
  );
  return section(
    'What was proved',
    html`<p>
      <strong>${claim.statement}</strong>
    </p>`,
    list(claim.assumptions),
    facts([
      ['Netlists', html`<code>${reference}</code> and <code>closed.json</code>`],
      ['Compared at', `${counted(comparedPoints, 'point')}: every output, and every input of a hard block`],
      [
        'Invariant',
        steps.length > 0 ? steps.join('; then ') : 'none is needed, as the two netlists have one structure',
      ],
      ['To confirm it', html`<code>reflop check certificate ${reference} closed.json</code>`],
    ]),
  );
}

function provenanceSection({ inputs, outputs, tools, options, seed }: ClosureReport): Content {
  const files = (heading: string, digests: FileDigest[]) =>
    table(digests, [
      { heading, cell: (file) => name(file.name, 32) },
      { heading: 'Bytes', cell: ({ bytes }) => bytes.toLocaleString('en-US'), style: 'number' },
      { heading: 'SHA-256', cell: ({ sha256 }) => html`<code>${sha256}</code>` },
    ]);
  const flags = Object.entries<string | number | boolean>({ ...options, seed }).flatMap(([option, value]) =>
    value === false ? [] : `--${option}${value === true ? '' : ` ${value}`}`,
  );
  return section(
    'Files and tools',
    html`<div class="files">${files('Input', inputs)}${files('Output', outputs)}</div>`,
    facts([...Object.entries(tools), ['Options', html`<code>${flags.join(' ')}</code>`]]),
  );
}
