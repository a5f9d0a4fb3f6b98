import type { ClosureReport, Limit } from '../model/closure.ts';
import { clockLabel, counted, labelOf, siteText } from '../wording.ts';
import { html, section, table } from './markup.ts';
import type { Content } from './markup.ts';
import { folded, name, source } from './parts.ts';

export function limitsSection({ limits, inputLimits = [], outcome }: ClosureReport): Content {
  const [slowest, ...others] = limits;
  if (!slowest) return false;
  const title = ({ clock, headline }: Limit) => html`${name(clockLabel(clock))}: ${headline}`;
  const earlier =
    outcome.kind === 'unchanged' ? undefined : inputLimits.find(({ clock }) => clock === slowest.clock);
  return section(
    'What limits the clock',
    earlier &&
      html`<h3>Before, ${title(earlier)}</h3>
        <p>${earlier.explanation}</p>`,
    html`<h3>${earlier && 'Now, '}${title(slowest)}</h3>`,
    limitDetails(slowest),
    others.map((limit) => folded(title(limit), limitDetails(limit))),
  );
}

function limitDetails({ explanation, advice, landmarks, whatIfs }: Limit): Content {
  const places = table(landmarks, [
    { heading: 'Signal', cell: (landmark) => name(labelOf(landmark), 60) },
    { heading: 'Site', cell: ({ site }) => name(siteText(site)) },
    { heading: 'Source', cell: ({ sources }) => source(sources) },
  ]);
  const edits = table(whatIfs, [
    { heading: 'Edit of the RTL', cell: ({ change }) => change },
    { heading: 'Expected, MHz', cell: ({ mhz }) => Math.floor(mhz), style: 'number' },
  ]);
  return [
    html`<p>${explanation}</p>
      <p>${advice}</p>`,
    whatIfs.length > 0 && edits,
    folded(`Where it runs: ${counted(landmarks.length, 'place')}`, places),
  ];
}
