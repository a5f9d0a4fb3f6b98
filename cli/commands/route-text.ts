import { routeTitles } from '../../service/jobs/route/job.ts';
import type {
  DeviceRoutes,
  Point,
  Route,
  RoutedConnection,
  RoutedResult,
  RouteProblem,
} from '../../service/jobs/route/job.ts';
import { counted, nanoseconds, percentChange, printable } from '../../service/wording.ts';
import { columns } from '../columns.ts';

const MOST_BUFFERS_LISTED = 60;
const BUFFERS_PER_LINE = 5;

const place = (at: Point): string => `(${at.join(', ')})`;

export function describeProblem(problem: RouteProblem, result: RoutedResult): string[] {
  const routes = routeTitles(problem, result);
  const isCongested = routes.some(([, route]) => route.congestion > 0);
  const rows = routes.map(([title, route]) => [
    title,
    route.delayPs.toFixed(2),
    route === result ? '' : percentChange(result.delayPs, route.delayPs),
    (route.lengthUm / 1000).toFixed(2),
    String(route.buffers.length),
    ...(isCongested ? [String(route.congestion)] : []),
  ]);
  const headings = [
    'Route',
    'Delay (ps)',
    'Slower',
    'Length (mm)',
    'Buffers',
    ...(isCongested ? ['Congestion'] : []),
  ];
  const lines = [
    ...columns('l'.padEnd(headings.length, 'r'), [headings, ...rows], ''),
    '',
    ...listBuffers(result),
  ];
  if (problem.layers.length > 1) {
    const uses = problem.layers.map((_, layer) => result.layers.filter((used) => used === layer).length);
    lines.push(
      `Layers: ${uses.map((count, layer) => `${counted(count, 'edge')} on layer ${layer}`).join(', ')}.`,
    );
  }
  if (result.doublesBack)
    lines.push('The route doubles back to reach a buffer, so it needs two tracks there.');
  return lines;
}

function listBuffers({ buffers }: Route): string[] {
  if (buffers.length === 0) return ['The route has no buffers.'];
  const listed = buffers
    .slice(0, MOST_BUFFERS_LISTED)
    .map(({ at, type }) => `${printable(type)} ${place(at)}`);
  const lines = ['Buffers, from the source:'];
  for (let first = 0; first < listed.length; first += BUFFERS_PER_LINE) {
    lines.push(`  ${listed.slice(first, first + BUFFERS_PER_LINE).join('   ')}`);
  }
  if (listed.length < buffers.length)
    lines.push(`  and ${buffers.length - listed.length} more; --json lists all`);
  return lines;
}

export function describeConnections({ device, connections }: DeviceRoutes): string[] {
  if (connections.length === 0) return ['There is no such connection over the general fabric.'];
  const winners = connections.filter(({ buffers }) => buffers.length > 0).length;
  return [
    ...connections.flatMap((connection) => [...connectionLines(connection), '']),
    `By the wire model of the ${device}, repeaters win on ${winners} of ${counted(connections.length, 'connection')}.`,
  ];
}

function connectionLines(connection: RoutedConnection): string[] {
  const { from, to, routedPs, slackPs, plainPs, delayPs, buffers, bestSite } = connection;
  const line = (what: string, ps: number, note = ''): string =>
    `  ${what.padEnd(15)}${nanoseconds(ps).padStart(6)} ns  ${note}`.trimEnd();
  const lines = [
    `From ${place(from.at)} ${printable(from.cell)}`,
    `  to ${place(to.at)} ${printable(to.cell)}`,
  ];
  if (routedPs === undefined) lines.push('  No wire of the general fabric joins these cells now.');
  else
    lines.push(
      line(
        'as it is',
        routedPs,
        slackPs === undefined ? 'unconstrained' : `slack ${nanoseconds(slackPs)} ns`,
      ),
    );
  lines.push(line('plain wire', plainPs, buffers.length === 0 ? 'the fastest' : ''));
  if (buffers.length > 0) {
    const sites = buffers.map(({ at }) => place(at)).join(', ');
    lines.push(line(counted(buffers.length, 'repeater'), delayPs, `the fastest, at ${sites}`));
  } else if (bestSite)
    lines.push(line('1 repeater', bestSite.delayPs, `at ${place(bestSite.at)}, the best free tile`));
  else lines.push('  No tile is free to take a repeater.');
  return lines;
}
