// Slow and plain answers to compare the router with. Nothing here is shared with engine/route.
const covers = ([x1, y1, x2, y2], [x, y]) => x1 <= x && x <= x2 && y1 <= y && y <= y2;
const same = (a, b) => a[0] === b[0] && a[1] === b[1];
const distance = (a, b) => Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]);

export const takesWire = (problem, at) => !problem.noWire.some((area) => covers(area, at));
export const takesBuffer = (problem, at) =>
  takesWire(problem, at) && !problem.noBuffer.some((area) => covers(area, at));

/** The usable edges at a node. */
export function edgesAt(problem, at) {
  const [x, y] = at;
  const whole = [0, 0, problem.width - 1, problem.height - 1];
  const costAt = (node) =>
    (problem.congestion ?? []).reduce((sum, { area, cost }) => sum + (covers(area, node) ? cost : 0), 0);
  const listed = problem.edges?.flatMap((edge) => [edge, { ...edge, from: edge.to, to: edge.from }]);
  const neighbours = [
    [x + 1, y],
    [x - 1, y],
    [x, y + 1],
    [x, y - 1],
  ];
  return (listed?.filter((edge) => same(edge.from, at)) ?? neighbours.map((to) => ({ to })))
    .filter(({ to }) => covers(whole, to) && takesWire(problem, at) && takesWire(problem, to))
    .map(({ to, lengthUm, congestion }) => ({
      to,
      lengthUm: lengthUm ?? problem.pitchUm * distance(at, to),
      congestion: (congestion ?? 0) + Math.max(costAt(at), costAt(to)),
    }));
}

/** Checks that a route is legal, and measures it from the driver onward. */
export function measure(problem, { path, layers, buffers }) {
  const require = (holds, what) => {
    if (!holds) throw new Error(`Illegal route: ${what}`);
  };
  require(same(path[0], problem.source.at) && same(path.at(-1), problem.sink.at), 'it misses a pin');
  require(buffers.every(
    ({ at, step }) => same(at, path[step]) && takesBuffer(problem, at),
  ), 'a buffer is astray');
  let [ohms, delayPs, lengthUm, congestion] = [problem.source.ohms, 0, 0, 0];
  path.forEach((at, step) => {
    const here = buffers.filter((buffer) => buffer.step === step);
    require(problem.cascades || here.length <= 1, 'it has a cascade');
    for (const { type } of here) {
      const buffer = problem.buffers.find(({ name }) => name === type);
      delayPs += (ohms * buffer.fF) / 1000 + buffer.ps;
      ohms = buffer.ohms;
    }
    if (step === path.length - 1) return;
    const edge = edgesAt(problem, at).find(({ to }) => same(to, path[step + 1]));
    require(edge, 'it leaves the graph');
    const { ohmsPerUm, fFPerUm } = problem.layers[layers[step]];
    delayPs += ((ohms + (ohmsPerUm * edge.lengthUm) / 2) * fFPerUm * edge.lengthUm) / 1000;
    ohms += ohmsPerUm * edge.lengthUm;
    lengthUm += edge.lengthUm;
    congestion += edge.congestion;
  });
  return { delayPs: delayPs + (ohms * problem.sink.fF) / 1000, lengthUm, congestion };
}

/**
 * The best of all walks, by trying every stage: every simple path between two nodes, with every choice of
 * layers, driver and load. A loop inside a stage only adds wire. Stages are then chained in every way, keeping
 * the least delay for each buffer, place and congestion. `follows` can limit the edges that may be used.
 */
export function exhaustive(problem, follows = () => true) {
  const mostPs = problem.maxDelayPs ?? Infinity;
  const counted = problem.maxDelayPs === undefined ? 0 : 1;
  const reached = new Map();
  const pending = [{ at: problem.source.at, ohms: problem.source.ohms, delayPs: 0, congestion: 0 }];
  const edges = new Map();
  let best;

  const extend = (at, ohms, delayPs, congestion, visited, mayBuffer) => {
    if (delayPs > mostPs) return;
    const totalPs = delayPs + (ohms * problem.sink.fF) / 1000;
    const isBetter = !best || (congestion - best.congestion || totalPs - best.delayPs) < 0;
    if (same(at, problem.sink.at) && totalPs <= mostPs && isBetter) best = { delayPs: totalPs, congestion };

    for (const buffer of mayBuffer && takesBuffer(problem, at) ? problem.buffers : []) {
      const start = {
        at,
        ohms: buffer.ohms,
        delayPs: delayPs + (ohms * buffer.fF) / 1000 + buffer.ps,
        congestion,
      };
      const key = `${at} ${buffer.name} ${congestion}`;
      if (reached.get(key)?.delayPs <= start.delayPs) continue;
      reached.set(key, start);
      pending.push({ ...start, key });
    }
    if (!edges.has(`${at}`)) edges.set(`${at}`, edgesAt(problem, at));
    for (const edge of edges.get(`${at}`)) {
      // A stage may end where it began: without cascades, that is how a second buffer gets onto a node.
      if (visited.includes(`${edge.to}`) || !follows(at, edge.to)) continue;
      for (const { ohmsPerUm, fFPerUm } of problem.layers) {
        const [wireOhms, wireFf] = [ohmsPerUm * edge.lengthUm, fFPerUm * edge.lengthUm];
        const laterPs = delayPs + ((ohms + wireOhms / 2) * wireFf) / 1000;
        extend(
          edge.to,
          ohms + wireOhms,
          laterPs,
          congestion + counted * edge.congestion,
          [...visited, `${edge.to}`],
          true,
        );
      }
    }
  };
  for (const { at, ohms, delayPs, congestion, key } of pending) {
    if (key && reached.get(key).delayPs < delayPs) continue;
    extend(at, ohms, delayPs, congestion, [], !key || problem.cascades);
  }
  return best;
}
