import { Lock, X } from 'lucide-react';
import type { SourceLine, TimedCell } from '../../service/contract.ts';
import * as format from '../format.ts';
import { togglePin } from '../state/actions.ts';
import { selectCell, useProject, useStore } from '../state/store.ts';
import { Button } from './controls.tsx';
import { Slack } from './heat.tsx';
import { Facts, Panel } from './panel.tsx';
import { KIND_NAMES } from './path-panel.tsx';
import { useSourceLines } from './source-panel.tsx';

/** A source line, with its text where the project holds the file. */
function Source({ source }: { source: SourceLine }) {
  const text = useSourceLines(source.file)?.[source.line - 1]?.trim();
  return (
    <div className="mono" title={source.file}>
      {format.sourceLine(source)}
      {text && <div className="source-text">{text}</div>}
    </div>
  );
}

const slack = (ps: number) => (
  <>
    <Slack ps={ps} /> ns
  </>
);

/** The selected cell, if there is one. */
export function CellPanel({ cells }: { cells: TimedCell[] }) {
  const name = useStore((store) => store.cell);
  const pinned = useProject()?.workspace.pinned;
  const cell = cells.find((other) => other.cell === name);
  if (!cell) return null;
  const isPinned = pinned?.includes(cell.cell) ?? false;
  const longName = (text: string) => (
    <span className="mono two-lines" title={text}>
      {text}
    </span>
  );
  return (
    <Panel
      fit
      title="Cell"
      detail={`${KIND_NAMES[cell.kind]} at ${format.site(cell.site)}`}
      tools={
        <>
          {cell.kind === 'register' && !cell.fixedBecause && (
            <Button
              icon={Lock}
              aria-pressed={isPinned}
              title="Keep closure from moving this register"
              onClick={() => void togglePin(cell.cell)}
            >
              {isPinned ? 'Locked' : 'Lock'}
            </Button>
          )}
          <Button look="quiet" icon={X} title="Clear the selection" onClick={() => selectCell(undefined)} />
        </>
      }
    >
      <Facts
        rows={[
          ['Signal', longName(format.nameOf(cell))],
          ['In the netlist', longName(cell.cell)],
          ['Slack', cell.slackPs === null ? 'On no timed path' : slack(cell.slackPs)],
          typeof cell.carrySlackPs === 'number' && ['Its carry', slack(cell.carrySlackPs)],
          cell.fixedBecause !== undefined && ['Cannot move', `It ${cell.fixedBecause}.`],
          cell.sources.length > 0 && ['Source', <Source source={cell.sources[0]} />],
        ]}
      />
    </Panel>
  );
}
