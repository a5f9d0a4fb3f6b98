import cytoscape from 'cytoscape';
import type { Core, ElementDefinition } from 'cytoscape';
import { useEffect, useEffectEvent, useImperativeHandle, useRef, useState } from 'react';
import type { Ref } from 'react';
import type { TimingPath } from '../../../service/contract.ts';
import { groupBy } from '../../collections.ts';
import type { HeatScale } from '../../components/heat.tsx';
import type { Size } from '../../components/use-size.ts';
import * as format from '../../format.ts';
import { useStore } from '../../state/store.ts';
import { useTheme } from '../../state/theme.ts';
import type { Palette } from '../../state/theme.ts';
import { graphStyle } from './graph-style.ts';
import { arrangeRows } from './region-graph.ts';
import type { RegionGraph, RegionNode } from './region-graph.ts';

export const ROW_PX = 22;
const WIDEST_ROW_PX = 44;
const LABEL_PX = 128;
const LABEL_CHARACTERS = 17;
const LEAST_COLUMN_PX = 16;
const ZOOM_STEP = 1.4;
/** In a larger graph, only the edges of the selected path and cell show their delays. */
const LABELLED_EDGES = 40;

export interface GraphControls {
  zoom(steps: number): void;
  fit(): void;
}

interface Props {
  ref: Ref<GraphControls>;
  graph: RegionGraph;
  scale: HeatScale;
  path: TimingPath | undefined;
  pinned: string[];
  size: Size;
  onPick(node: RegionNode | undefined): void;
}

function labelOf({ role, cells }: RegionNode): string {
  if (role === 'fold') return `+${cells.length}`;
  if (role === 'chain') return `carry ×${cells.length}`;
  const name = format.nameOf(cells[0]);
  // The end of a hierarchical name tells the most.
  return name.length > LABEL_CHARACTERS ? `…${name.slice(1 - LABEL_CHARACTERS)}` : name;
}

/** Paths run from left to right, with the names of their ends in the margins. */
function elementsOf(graph: RegionGraph, size: Size, scale: HeatScale, palette: Palette): ElementDefinition[] {
  const columns = groupBy(graph.nodes, (node) => node.column);
  const last = Math.max(1, ...columns.keys());
  const columnPx = Math.max(LEAST_COLUMN_PX, (size.width - 2 * LABEL_PX) / last);
  const heights = arrangeRows(graph);
  const nodes = graph.nodes.map((node) => {
    const { id, role, column, cells } = node;
    const rows = columns.get(column)?.length ?? 1;
    const columnHeightPx = Math.max(rows * ROW_PX, Math.min(rows * WIDEST_ROW_PX, size.height - ROW_PX));
    const traits =
      role === 'fold' || role === 'chain' ? [] : [cells[0].kind, cells[0].fixedBecause && 'fixed'];
    return {
      data: { id, node, label: labelOf(node), colour: palette[scale.tokenOf(node.slackPs)] },
      classes: [role, ...traits, column === 0 && 'first', column === last && 'last']
        .filter(Boolean)
        .join(' '),
      position: { x: (column - last / 2) * columnPx, y: (heights.get(id) ?? 0) * columnHeightPx },
    };
  });
  const edges = graph.edges.map(({ source, target, slackPs, wirePs }) => ({
    data: { source, target, label: format.ns(wirePs), colour: palette[scale.tokenOf(slackPs)] },
    classes: graph.edges.length <= LABELLED_EDGES ? 'labelled' : '',
  }));
  return [...nodes, ...edges];
}

const cellsOf = (element: cytoscape.NodeSingular): string[] => {
  const { role, cells } = element.data('node') as RegionNode;
  return role === 'fold' ? [] : cells.map(({ cell }) => cell);
};

function showSelection(
  cy: Core,
  path: TimingPath | undefined,
  cell: string | undefined,
  pinned: string[],
): void {
  const next = new Map(path?.steps.slice(1).map((step, index) => [path.steps[index].cell, step.cell]));
  const isChosen = (node: cytoscape.NodeSingular): boolean =>
    cell !== undefined && cellsOf(node).includes(cell);
  cy.batch(() => {
    cy.nodes().forEach((node) => {
      node.toggleClass('chosen', isChosen(node));
      node.toggleClass(
        'pinned',
        cellsOf(node).some((own) => pinned.includes(own)),
      );
    });
    cy.edges().forEach((edge) => {
      const targets = cellsOf(edge.target());
      edge.toggleClass(
        'on-path',
        cellsOf(edge.source()).some((own) => targets.includes(next.get(own) ?? '')),
      );
      edge.toggleClass('near', isChosen(edge.source()) || isChosen(edge.target()));
    });
  });
}

/** Shrinks a graph that is too large, but never blows a small one up. */
function fit(cy: Core): void {
  cy.resize().fit(undefined, 8);
  if (cy.zoom() > 1) cy.zoom(1).center();
}

export function GraphCanvas({ ref, graph, scale, path, pinned, size, onPick }: Props) {
  const container = useRef<HTMLDivElement>(null);
  const [cy, setCy] = useState<Core>();
  const [hovered, setHovered] = useState<RegionNode>();
  const palette = useTheme((theme) => theme.palette);
  const cell = useStore((store) => store.cell);
  const pick = useEffectEvent(onPick);

  useEffect(() => {
    const core = cytoscape({
      container: container.current,
      layout: { name: 'preset' },
      minZoom: 0.1,
      maxZoom: 4,
      autoungrabify: true,
      autounselectify: true,
      boxSelectionEnabled: false,
    });
    core.on('tap', ({ target }) => pick(target === core ? undefined : (target.data('node') as RegionNode)));
    core.on('mouseover', 'node', ({ target }) => setHovered(target.data('node') as RegionNode));
    core.on('mouseout', 'node', () => setHovered(undefined));
    setCy(core);
    return () => core.destroy();
  }, []);

  useEffect(() => void cy?.style(graphStyle(palette)), [cy, palette]);

  useEffect(() => {
    if (!cy) return;
    cy.batch(() => {
      cy.elements().remove();
      cy.add(elementsOf(graph, size, scale, palette));
    });
    fit(cy);
  }, [cy, graph, size, scale, palette]);

  // New elements need their marks again, hence all that the effect above depends on.
  useEffect(
    () => cy && showSelection(cy, path, cell, pinned),
    [cy, graph, size, scale, palette, path, cell, pinned],
  );

  useImperativeHandle(ref, () => ({
    zoom: (steps) =>
      cy?.zoom({
        level: cy.zoom() * ZOOM_STEP ** steps,
        renderedPosition: { x: size.width / 2, y: size.height / 2 },
      }),
    fit: () => cy && fit(cy),
  }));

  return (
    <>
      <div
        ref={container}
        className="graph"
        role="img"
        aria-label={`Graph of the critical region, ${graph.nodes.length} nodes`}
        style={size}
      />
      {hovered && (
        <div className="readout">
          <span className="mono clip">
            {hovered.role === 'fold'
              ? `${hovered.cells.length} more cells: click to unfold`
              : format.nameOf(hovered.cells[0])}
          </span>
          <span className="muted">slack {format.slackNs(hovered.slackPs)}</span>
        </div>
      )}
    </>
  );
}
