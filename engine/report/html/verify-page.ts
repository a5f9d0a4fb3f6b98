import type { Trace, WaveSignal } from '../../prove/verdict.ts';
import { headlineOf } from '../model/verify.ts';
import type { VerifyReport } from '../model/verify.ts';
import { banner, facts, html, section, table } from './markup.ts';
import type { Content, Markup, Tone } from './markup.ts';
import { page } from './page.ts';

const TONES: Record<VerifyReport['verdict'], Tone> = {
  equivalent: 'good',
  different: 'bad',
  undecided: 'warn',
};

const STYLE = `
.wave { overflow-x: auto; }
.wave svg { max-width: none; }
.wave .name { fill: var(--ink); font-family: var(--mono); }
.wave path { fill: none; stroke: var(--muted); stroke-width: 1.5; }
.wave .first { stroke: var(--accent); }
.wave .second { stroke: var(--second); }
.wave line { stroke: var(--rule); }
.wave .failing { fill: var(--bad); opacity: 0.12; }
`;

/** The result of `reflop verify` as one self-contained page. */
export function verifyPage(report: VerifyReport): string {
  const { files, claim, statistics } = report;
  const list = (items: readonly Content[]): Markup =>
    html`<ul>
      ${items.map((item) => html`<li>${item}</li>`)}
    </ul>`;
  const body = [
    banner(TONES[report.verdict], ...headlineOf(report)),
    report.verdict === 'different' && section('Trace', list(report.trace.caveats), waveform(report.trace)),
    report.verdict === 'undecided' &&
      section('Left open', list(report.open.map(({ kind, name }) => html`${kind} <code>${name}</code>`))),
    section(
      report.verdict === 'equivalent' ? 'What is proved' : 'What was to be proved',
      html`<p>${claim.statement}</p>`,
      list(claim.assumptions),
    ),
    report.verdict === 'equivalent' &&
      section(
        'Certificate',
        html`<p>To confirm it, run <code>reflop check</code> on this folder and the two files.</p>`,
        report.lemmas.length === 0
          ? html`<p>The two netlists have one structure, so no invariant is needed.</p>`
          : table(report.lemmas, [
              { heading: 'Lemma found by', cell: ({ method }) => method },
              { heading: 'Induction depth', cell: ({ depth }) => depth, style: 'number' },
              { heading: 'Equalities', cell: ({ equalities }) => equalities, style: 'number' },
              { heading: 'Clauses', cell: ({ clauses }) => clauses, style: 'number' },
            ]),
      ),
    section(
      'Files',
      facts(
        files.map(({ name, sha256, notes }, side) => [
          side === 0 ? 'First' : 'Second',
          html`${name}<br /><code class="muted">SHA-256 ${sha256}</code
            >${notes.map((note) => html`<br />${note}`)}`,
        ]),
      ),
    ),
    section(
      'Search',
      facts([
        ['Points compared', statistics.comparedPoints],
        ['Product machine', `${statistics.registers} registers and ${statistics.gates} AND gates`],
        ['SAT queries', statistics.satCalls],
      ]),
      table(statistics.attempts, [
        { heading: 'Engine', cell: ({ engine }) => engine },
        { heading: 'Outcome', cell: ({ outcome }) => outcome },
        { heading: 'Seconds', cell: ({ seconds }) => seconds.toFixed(2), style: 'number' },
      ]),
    ),
  ];
  const title = files.map(({ name }) => name.split(/[/\\]/).at(-1)).join(' against ');
  return page({
    kind: 'Equivalence report',
    title,
    subtitle: `Reflop ${report.version}`,
    style: STYLE,
    body,
  });
}

const SHOWN_CYCLES = 64;
const SHOWN_DIFFERENCES = 16;
const SHOWN_INPUTS = 200;
const LONGEST_LABEL = 40;
const ROW_PX = 22;
const CHARACTER_PX = 6.7;
const PLOT_PX = 720;

/** The differing points first, then the inputs that are ever 1 in the cycles shown. */
function waveform({ cycle: lastCycle, waveform: signals }: Trace): Markup {
  const firstCycle = Math.max(0, lastCycle + 1 - SHOWN_CYCLES);
  const cycles = lastCycle + 1 - firstCycle;
  const isCompared = ({ role }: WaveSignal): boolean => role === 'first' || role === 'second';
  const active = signals.filter((signal) => !isCompared(signal) && signal.values.includes('1', firstCycle));
  const rows = [
    ...signals.filter(isCompared).slice(0, 2 * SHOWN_DIFFERENCES),
    ...active.slice(0, SHOWN_INPUTS),
  ];
  const labels = rows.map((signal) => {
    const name =
      signal.name.length > LONGEST_LABEL ? `…${signal.name.slice(1 - LONGEST_LABEL)}` : signal.name;
    return isCompared(signal) ? `${name} (${signal.role})` : name;
  });
  const left = Math.ceil(CHARACTER_PX * Math.max(6, ...labels.map((label) => label.length))) + 14;
  const cyclePx = Math.min(56, Math.floor(PLOT_PX / cycles));
  const [width, height] = [left + cycles * cyclePx + 8, (rows.length + 1) * ROW_PX];
  const labelEvery = Math.ceil((CHARACTER_PX * String(lastCycle).length + 6) / cyclePx);

  const columns = Array.from({ length: cycles }, (_, column) => {
    const x = left + column * cyclePx;
    const isLabelled = (cycles - 1 - column) % labelEvery === 0;
    return html`<line x1="${x}" x2="${x}" y1="${ROW_PX - 4}" y2="${height}" />
      ${isLabelled && html`<text x="${x + cyclePx / 2}" y="13" text-anchor="middle">${firstCycle + column}</text>`}`;
  });
  const waves = rows.map(({ role, values }, row) => {
    const top = (row + 1) * ROW_PX;
    const levelOf = (bit: string): number => top + (bit === '1' ? 4 : ROW_PX - 5);
    const steps = [...values.slice(firstCycle)].map((bit) => `V${levelOf(bit)}h${cyclePx}`);
    return html`<text class="name" x="0" y="${top + 15}">${labels[row]}</text>
      <path class="${role}" d="M${left} ${levelOf(values[firstCycle])}${steps}" />`;
  });
  const isCut =
    firstCycle > 0 ||
    active.length > SHOWN_INPUTS ||
    signals.filter(isCompared).length > 2 * SHOWN_DIFFERENCES;
  return html`<figure>
    <div class="wave">
      <svg width="${width}" height="${height}" role="img" aria-label="The trace as a waveform">
        <rect class="failing" x="${left + (cycles - 1) * cyclePx}" width="${cyclePx}" height="${height}" />
        <text x="0" y="13">cycle</text>
        ${columns}${waves}
      </svg>
    </div>
    <figcaption>
      The shaded cycle differs. Inputs that stay 0 are left out${isCut && ', and so is a part of the run'}.
      <code>trace.vcd</code> holds all of it.
    </figcaption>
  </figure>`;
}
