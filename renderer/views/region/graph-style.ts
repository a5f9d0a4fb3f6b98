import type { StylesheetJson } from 'cytoscape';
import type { Palette } from '../../state/theme.ts';

/** Shapes say what a node is; colour says only how critical it is. */
export function graphStyle(palette: Palette): StylesheetJson {
  return [
    {
      selector: 'node',
      style: {
        width: 10,
        height: 10,
        'background-color': 'data(colour)',
        color: palette.text,
        'font-family': 'JetBrains Mono',
        'font-size': 10.5,
        'text-valign': 'center',
        'overlay-opacity': 0,
      },
    },
    { selector: '.carry', style: { shape: 'diamond', width: 12, height: 12 } },
    { selector: '.start, .end', style: { shape: 'round-rectangle', width: 12, height: 13 } },
    { selector: '.block', style: { shape: 'hexagon', width: 22, height: 19 } },
    { selector: '.return', style: { shape: 'tag', width: 13, height: 10 } },
    { selector: '.first', style: { label: 'data(label)', 'text-halign': 'left', 'text-margin-x': -7 } },
    { selector: '.last', style: { label: 'data(label)', 'text-halign': 'right', 'text-margin-x': 7 } },
    {
      selector: '.fixed',
      style: { 'background-color': palette.surface, 'border-width': 2, 'border-color': palette.mark },
    },
    { selector: '.pinned', style: { 'background-color': palette.mark } },
    {
      selector: '.fold',
      style: {
        shape: 'round-rectangle',
        width: 30,
        height: 16,
        label: 'data(label)',
        color: palette.muted,
        'font-family': 'Inter',
        'font-size': 10,
        'text-halign': 'center',
        'text-margin-x': 0,
        'background-color': palette.surface,
        'border-width': 1,
        'border-color': palette['line-strong'],
      },
    },
    {
      selector: '.chain',
      style: {
        shape: 'diamond',
        width: 22,
        height: 16,
        label: 'data(label)',
        color: palette.muted,
        'font-family': 'Inter',
        'font-size': 10,
        'text-halign': 'center',
        'text-valign': 'top',
        'text-margin-x': 0,
      },
    },
    {
      selector: 'edge.labelled, edge.on-path, edge.near',
      style: {
        label: 'data(label)',
        color: palette.text,
        'font-family': 'Inter',
        'font-size': 9.5,
        'text-background-color': palette.surface,
        'text-background-opacity': 1,
        'text-background-padding': '1px',
      },
    },
    {
      selector: 'edge',
      style: {
        width: 1,
        'curve-style': 'haystack',
        'line-color': 'data(colour)',
        opacity: 0.4,
        events: 'no',
      },
    },
    { selector: 'edge.on-path', style: { width: 2, 'line-color': palette.text, opacity: 1, 'z-index': 1 } },
    { selector: 'edge.near', style: { width: 1.75, 'line-color': palette.accent, opacity: 1, 'z-index': 2 } },
    {
      selector: 'node.chosen',
      style: { 'outline-width': 2, 'outline-offset': 2, 'outline-color': palette.accent },
    },
  ];
}
