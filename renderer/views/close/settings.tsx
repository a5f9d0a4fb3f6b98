import { Play, TrendingUp, X } from 'lucide-react';
import type { CloseLimits } from '../../../service/contract.ts';
import { Button, NumberField } from '../../components/controls.tsx';
import { Panel } from '../../components/panel.tsx';
import { RectangleList } from '../../components/rectangle-list.tsx';
import { TargetField } from '../../components/target-field.tsx';
import type { DesignProps } from '../../components/with-timing.tsx';
import * as format from '../../format.ts';
import { togglePin, updateWorkspace } from '../../state/actions.ts';
import { update, useIsBusy, useStore } from '../../state/store.ts';
import { DesignSelect } from '../history/runs.tsx';

function Chip({ text, action, onRemove }: { text: string; action: string; onRemove(): void }) {
  return (
    <span className="chip mono" title={text}>
      <span className="clip">{text}</span>
      <Button look="quiet" icon={X} title={`${action} ${text}`} onClick={onRemove} />
    </span>
  );
}

interface Props extends DesignProps {
  onExplore(): void;
  onClose(): void;
}

export function Settings({ designId, timing, project, onExplore, onClose }: Props) {
  const { workspace } = project;
  const rejections = workspace.rejections ?? [];
  const limits = useStore((store) => store.limits);
  const isBusy = useIsBusy();
  const limit = (change: CloseLimits): void =>
    update({ limits: { ...limits, ...change }, preview: undefined });
  return (
    <Panel title="Target and limits">
      <div className="stack padded sections">
        <div className="stack tight">
          <label className="field wide">
            <span>Start from</span>
            <DesignSelect
              label="Start from"
              project={project}
              value={designId}
              disabled={isBusy}
              onChange={(id) => void updateWorkspace({ designId: id })}
            />
          </label>
          <TargetField />
          <NumberField
            label="Most cells added"
            unit="%"
            min={0}
            placeholder="10"
            value={limits.maxAddedPercent}
            onCommit={(maxAddedPercent) => limit({ maxAddedPercent })}
          />
          <NumberField
            label="Time limit"
            unit="s"
            min={1}
            placeholder="120"
            value={limits.timeLimitSeconds}
            onCommit={(timeLimitSeconds) => limit({ timeLimitSeconds })}
          />
          <NumberField
            label="Seed"
            min={0}
            step={1}
            placeholder="1"
            value={limits.seed}
            onCommit={(seed) => limit({ seed })}
          />
          <label className="inline check">
            <input
              type="checkbox"
              checked={limits.only === 'retime'}
              onChange={({ target }) => limit({ only: target.checked ? 'retime' : undefined })}
            />
            Retiming only
          </label>
          <Button look="primary" icon={Play} disabled={isBusy} onClick={onClose}>
            Close timing
          </Button>
          <Button icon={TrendingUp} disabled={isBusy} onClick={onExplore}>
            Explore the trade-off
          </Button>
        </div>
        <div className="stack tight">
          <h3>Locked registers</h3>
          {workspace.pinned.length === 0 && (
            <p className="muted">None. Select a register in any view to lock it.</p>
          )}
          <div className="chips">
            {workspace.pinned.map((name) => {
              const cell = timing.cells.find((other) => other.cell === name);
              return (
                <Chip
                  key={name}
                  text={cell ? format.nameOf(cell) : name}
                  action="Free"
                  onRemove={() => void togglePin(name)}
                />
              );
            })}
          </div>
        </div>
        {rejections.some((each) => each.designId === designId) && (
          <div className="stack tight">
            <h3>Rejected changes</h3>
            <div className="chips">
              {rejections.map(
                (each, index) =>
                  each.designId === designId && (
                    <Chip
                      key={index}
                      text={each.summary.replaceAll('`', '')}
                      action="Allow again:"
                      onRemove={() => void updateWorkspace({ rejections: rejections.toSpliced(index, 1) })}
                    />
                  ),
              )}
            </div>
          </div>
        )}
        <div className="stack tight">
          <h3>Keep-out regions</h3>
          <p className="muted">No cell is added or moved there. Draw them in the floorplan.</p>
          <RectangleList
            noun="keep-out"
            rectangles={workspace.keepOuts}
            grid={timing.floorplan}
            onChange={(keepOuts) => void updateWorkspace({ keepOuts })}
          />
        </div>
      </div>
    </Panel>
  );
}
