import { describe, expect, it } from 'vitest';
import { NO_SWITCH, traceRoute } from '../../../engine/arch/routing-graph.ts';
import { Detours } from '../../../engine/closure/hold/detours.ts';

const [SOURCE, TRUNK, SPARE, PIN, OTHER_PIN] = [0, 1, 2, 3, 4];

/** The source drives one pin directly, and another over the trunk, which is its only span. */
function crowdedNet() {
  const switches = [
    [SOURCE, PIN, 100],
    [SOURCE, TRUNK, 300],
    [TRUNK, OTHER_PIN, 100],
    [TRUNK, SPARE, 400],
    [SPARE, PIN, 100],
  ];
  const [switchSource, switchTarget, switchPs] = [0, 1, 2].map((at) => switches.map((own) => own[at]));
  const graph = {
    wireCount: 5,
    firstSwitch: [0, 2, 4, 5, 5, 5],
    switchSource,
    switchTarget,
    switchPs,
    isSpan: [0, 1, 1, 0, 0],
    switchesInto: (wire) => [...switchTarget.keys()].filter((via) => switchTarget[via] === wire),
    isThroughCell: () => false,
  };
  return { graph, routes: Int32Array.of(NO_SWITCH, 1, NO_SWITCH, 0, 2) };
}

describe('a detour', () => {
  it("leaves from another reader's branch when the source has no free way out", () => {
    const { graph, routes } = crowdedNet();
    expect(new Detours(graph, routes).lengthen([0], { leastPs: 700, mostPs: 900 })).toEqual([1, 3, 4]);
    expect(traceRoute(graph, routes, PIN)).toEqual({ source: SOURCE, path: [1, 3, 4] });
    expect(traceRoute(graph, routes, OTHER_PIN)).toEqual({ source: SOURCE, path: [1, 2] });
  });

  it('keeps the old route if none has a delay in the window', () => {
    const { graph, routes } = crowdedNet();
    expect(new Detours(graph, routes).lengthen([0], { leastPs: 400, mostPs: 600 })).toBeUndefined();
    expect(routes).toEqual(crowdedNet().routes);
  });
});
