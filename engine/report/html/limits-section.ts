import type { ClosureReport, Limit } from '../model/closure.ts';
import { counted, megahertz, percentChange, siteText } from '../wording.ts';
import { facts, html, section, table } from './markup.ts';
import type { Content } from './markup.ts';
import { folded, name, source } from './parts.ts';

export function limitsSection({ limits }: ClosureReport): Content {
  const [slowest, ...others] = limits;
  if (!slowest) return false;
  const title = ({ clock, headline }: Limit) => html`${name(clock)}: ${headline}`;
  return section(
    'What limits the clock now',
    html`<h3>${title(slowest)}</h3>`,
    limitDetails(slowest),
    others.map((limit) => folded(title(limit), limitDetails(limit))),
  );
}

function limitDetails({ explanation, mhz, boundMhz, landmarks, whatIfs }: Limit): Content {
  const places = table(landmarks, [
    { heading: 'Signal', cell: ({ signal }) => name(signal, 60) },
    { heading: 'Site', cell: ({ site }) => name(siteText(site)) },
    { heading: 'Source', cell: ({ sources }) => source(sources) },
  ]);
  const changes = table(whatIfs, [
    { heading: 'What if: changes that only the designer may make', cell: ({ change }) => change },
    { heading: 'Source', cell: ({ at }) => source(at.sources) },
    { heading: 'Predicted, MHz', cell: (whatIf) => megahertz(whatIf.mhz), style: 'number' },
    { heading: 'Gain', cell: (whatIf) => percentChange(mhz, whatIf.mhz), style: 'number' },
  ]);
  return [
    html`<p>${explanation}</p>`,
    facts([['Bound', `With today's delays, no retiming passes ${megahertz(boundMhz)} MHz.`]]),
    whatIfs.length > 0
      ? changes
      : html`<p class="muted">
          A few more pipeline stages would gain nothing, as other paths stand right behind.
        </p>`,
    folded(`Where it runs: ${counted(landmarks.length, 'place')}`, places),
  ];
}
