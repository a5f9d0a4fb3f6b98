import { Random } from '../../../engine/support/random.ts';

/** The technology of Zhou, Wong, Liu and Aziz, on an empty grid. */
export function paperProblem(width, height, source, sink, more = {}) {
  return {
    width,
    height,
    pitchUm: 100,
    source: { at: source, ohms: 1000 },
    sink: { at: sink, fF: 1 },
    layers: [{ ohmsPerUm: 0.29, fFPerUm: 0.21 }],
    buffers: [{ name: 'b1', ohms: 1000, fF: 1, ps: 57 }],
    noBuffer: [],
    noWire: [],
    ...more,
  };
}

const between = (random, least, most) => least + random.below(most - least + 1);
const several = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function rectangle(random, width, height, leastShare, mostShare) {
  const [[x1, x2], [y1, y2]] = [width, height].map((side) => {
    const extent = Math.floor(side * (leastShare + (mostShare - leastShare) * random.fraction()));
    const start = random.below(side - extent);
    return [start, start + extent];
  });
  return [x1, y1, x2, y2];
}

/** The paper's setting: 10 to 17 mm a side unless `side` is given, 3 to 10 blocks, up to 3 walls, and far pins. */
export function blockedProblem(seed, side) {
  const random = new Random(seed);
  const [width, height] = several(2, () => side ?? between(random, 100, 170));
  const inset = (length) => random.below(length / 5);
  const source = [inset(width), inset(height)];
  const sink = [width - 1 - inset(width), height - 1 - inset(height)];
  const noBuffer = several(between(random, 3, 10), () => rectangle(random, width, height, 0.1, 0.5));
  // Each wall stands on the top or bottom edge, between the pins, and is too short to cut them apart.
  const noWire = several(random.below(4), (index) => {
    const x = Math.floor(width * (0.22 + 0.2 * index + 0.15 * random.fraction()));
    const reach = Math.floor(height * (0.3 + 0.5 * random.fraction()));
    return random.below(2) ? [x, 0, x + 2, reach] : [x, height - 1 - reach, x + 2, height - 1];
  });
  return paperProblem(width, height, source, sink, { noBuffer, noWire });
}

/** Any technology, over a range of scales in which no buffer, a few, or one on every node is best. */
export function randomProblem(
  seed,
  { width, height, layers = 1, buffers = 1, listed = false, congested = false, cascades = false },
) {
  const random = new Random(seed);
  const spread = (least, most) => least * (most / least) ** random.fraction();
  const point = () => [random.below(width), random.below(height)];
  const pitchUm = Math.round(spread(1000, 15000) / Math.max(width, height));
  const problem = {
    width,
    height,
    pitchUm,
    source: { at: point(), ohms: spread(50, 20000) },
    sink: { at: point(), fF: spread(0.5, 2000) },
    layers: several(layers, () => ({ ohmsPerUm: spread(0.03, 1), fFPerUm: spread(0.1, 0.4) })),
    buffers: several(buffers, (index) => {
      const size = spread(1, 60);
      return {
        name: `b${index}`,
        ohms: spread(2000, 4000) / size,
        fF: spread(0.5, 2) * size,
        ps: spread(2, 60),
      };
    }),
    noBuffer: several(random.below(4), () => rectangle(random, width, height, 0, 0.9)),
    noWire: several(random.below(3), () => rectangle(random, width, height, 0, 0.4)),
    cascades,
  };
  if (congested) {
    problem.congestion = several(3, () => ({
      area: rectangle(random, width, height, 0, 0.6),
      cost: between(random, 1, 4),
    }));
  }
  if (listed) {
    const ends = several(Math.ceil(1.6 * width * height), () => [point(), point()].sort());
    const distinct = new Map(ends.filter(([a, b]) => `${a}` !== `${b}`).map((pair) => [`${pair}`, pair]));
    const isUniform = seed % 3 === 0;
    problem.edges = [...distinct.values()].map(([from, to]) => ({
      from,
      to,
      lengthUm: isUniform ? pitchUm : pitchUm * spread(0.2, 3),
      congestion: congested ? random.below(3) : 0,
    }));
  }
  return problem;
}
