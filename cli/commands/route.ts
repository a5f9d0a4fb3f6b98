import type { Command } from 'commander';
import type { InputFile } from '../../service/io/files.ts';
import { positiveNumber, positiveWholeNumber, repeated } from '../arguments.ts';
import { ExitStatus } from '../exit-status.ts';
import { printResult, withProgress } from '../terminal.ts';

interface RouteOptions {
  json?: boolean;
  svg?: string;
  maxDelay?: number;
  cascades?: boolean;
  bound: boolean;
  sdf?: string;
  sdc?: string;
  from?: string;
  to?: string;
  worst?: number;
  keepOut?: string[];
}

const FOR_PROBLEMS = 'For a problem file:';
const FOR_DESIGNS = 'For a placed design:';

export function addRouteCommand(program: Command): void {
  program
    .command('route')
    .description('Find the fastest route and its buffers, around blockages or on a placed design.')
    .argument('<file>', 'a routing problem, or a design that nextpnr has placed')
    .option('--svg <file>', 'draw the routes')
    .option('--json', 'print the result as one JSON object')
    .optionsGroup(FOR_PROBLEMS)
    .option('--max-delay <ps>', 'find the least congestion within this delay', positiveNumber)
    .option('--cascades', 'allow several buffers in series on one node')
    .option('--no-bound', 'search without the bound on the remaining delay: slower, and as exact')
    .optionsGroup(FOR_DESIGNS)
    .option('--from <cell>', 'route the connections from this cell or net')
    .option('--to <cell>', 'route the connections into this cell')
    .option(
      '--worst <count>',
      'how many connections to route, least slack first (default: 6)',
      positiveWholeNumber,
    )
    .option('--keep-out <x1,y1,x2,y2>', 'tiles that take no cell; may be repeated', repeated(String))
    .option('--sdf <file>', 'the delays (default: the SDF beside the design)')
    .option('--sdc <file>', 'constraints, which decide the slacks')
    .addHelpText(
      'after',
      `
Exit status: 0 routed, 2 bad input, 4 no route exists or meets the delay.

Examples:
  reflop route examples/blocks.route.json --svg routes.svg
  reflop route placed.json --worst 3 --keep-out 10,4,16,12`,
    )
    .action(route);
}

async function route(path: string, options: RouteOptions, command: Command): Promise<void> {
  const { checkOutputFile, readInput, writeOutput } = await import('../../service/io/files.ts');
  const { fileIfGiven, findSdf, pathsOf } = await import('../../service/io/design-files.ts');
  const { isDesign } = await import('../../service/jobs/route/job.ts');
  const file = readInput(path);
  const onDesign = isDesign(file);
  const misplaced = command.options.find(
    (option) =>
      option.helpGroupHeading === (onDesign ? FOR_PROBLEMS : FOR_DESIGNS) &&
      command.getOptionValueSource(option.attributeName()) === 'cli',
  );
  if (misplaced) {
    command.error(
      `error: ${path} is a ${onDesign ? 'design' : 'problem file'}, so ${misplaced.long} does not apply.`,
    );
  }

  const sdf = onDesign ? findSdf(path, options.sdf) : undefined;
  const sdc = fileIfGiven(options.sdc);
  const inputs = pathsOf(file, sdf, sdc);
  if (options.svg !== undefined) checkOutputFile(options.svg, inputs);
  const draw = (picture: () => string): void => {
    if (options.svg !== undefined) writeOutput(options.svg, picture(), inputs);
  };
  await (onDesign
    ? routeConnections({ design: file, sdf, sdc }, options, draw)
    : routeNet(file, options, draw));
}

type Draw = (picture: () => string) => void;

async function routeNet(file: InputFile, options: RouteOptions, draw: Draw): Promise<void> {
  const { describeProblem } = await import('./route-text.ts');
  const { drawProblem, loadRouteProblem, routeProblem } = await import('../../service/jobs/route/job.ts');
  const stated = loadRouteProblem(file);
  const problem = {
    ...stated,
    maxDelayPs: options.maxDelay ?? stated.maxDelayPs,
    cascades: options.cascades ?? stated.cascades,
  };
  const result = await withProgress((control) => routeProblem({ problem, useBound: options.bound }, control));
  if (result.status !== 'walled-in') {
    draw(() => drawProblem(problem, result));
    printResult(result, options, () => describeProblem(problem, result));
  } else if (options.json) printResult(result, options, () => []);
  if (result.status === 'routed') return;
  console.error(`reflop: ${file.name}: ${result.message}`);
  process.exitCode = ExitStatus.TargetMissed;
}

async function routeConnections(
  files: { design: InputFile; sdf?: InputFile; sdc?: InputFile },
  options: RouteOptions,
  draw: Draw,
): Promise<void> {
  const { describeConnections } = await import('./route-text.ts');
  const { drawConnections, routeDesign } = await import('../../service/jobs/route/job.ts');
  const { from, to, worst: count, keepOut } = options;
  const routes = await withProgress((control) =>
    routeDesign({ ...files, from, to, count, keepOut }, control),
  );
  draw(() => drawConnections(routes));
  printResult(routes, options, describeConnections);
}
