import { FolderOpen } from 'lucide-react';
import type { ClockTiming, TimingReport } from '../../../service/contract.ts';
import { Button, NumberField } from '../../components/controls.tsx';
import { Bullets, Loaded, Panel } from '../../components/panel.tsx';
import { TargetField } from '../../components/target-field.tsx';
import { removeConstraints } from '../../components/with-timing.tsx';
import type { DesignProps } from '../../components/with-timing.tsx';
import * as format from '../../format.ts';
import { applyConstraints, chooseAndOpen } from '../../state/actions.ts';
import { useConstraintText } from '../../state/queries.ts';
import { update, useIsBusy, useStore } from '../../state/store.ts';
import { ClockBadge } from '../overview/clocks.tsx';
import { withTarget } from './sdc-edits.ts';

function ClockTarget({
  name,
  clock,
  text,
  disabled,
}: {
  name: string;
  clock: ClockTiming;
  text: string;
  disabled: boolean;
}) {
  const { targetMhz, targetSource: source } = clock;
  // A clock behind a PLL or a divider cites the line of its source, whose period is not its own.
  const ownLine = source?.kind === 'sdc' && !source.text.includes('through') ? source.line : undefined;
  return (
    <div className="stack tight">
      <NumberField
        label={format.clockName(name)}
        unit="MHz"
        min={0.01}
        max={10_000}
        placeholder="none"
        disabled={disabled}
        value={targetMhz === null ? undefined : Number(targetMhz.toFixed(2))}
        onCommit={(mhz) => mhz && void applyConstraints(withTarget(text, name, mhz, ownLine))}
      />
      <span className="inline">
        <ClockBadge clock={clock} />
        <span className="muted wrap">{source && `from ${source.text}`}</span>
      </span>
    </div>
  );
}

/** What became of one line of the applied text. */
function Effect({ timing: { constraints = [], unapplied }, line }: { timing: TimingReport; line: number }) {
  return (
    <div>
      {unapplied
        .filter((each) => each.line === line && !each.file)
        .map(({ reason }, index) => (
          <p key={index} className="bad">
            Not applied: {reason}
          </p>
        ))}
      {constraints
        .filter((each) => each.line === line)
        .map(({ matched }, index) => (
          <p key={index} className="muted">
            {matched}
          </p>
        ))}
    </div>
  );
}

/**
 * The field lies over a copy of its lines, which wrap as its own do. So each line's number and effect stand
 * beside it, however long it is.
 */
function Editor({ timing, applied }: { timing: TimingReport; applied: string }) {
  const text = useStore((store) => store.sdcDraft) ?? applied;
  const appliedLines = applied.split('\n');
  return (
    <div className="sdc">
      {text.split('\n').map((line, index) => (
        <div key={index} className="sdc-line">
          <i aria-hidden>{index + 1}</i>
          <span aria-hidden>{line || ' '}</span>
          <div className="effect">
            {line === appliedLines[index] && <Effect timing={timing} line={index + 1} />}
          </div>
        </div>
      ))}
      <textarea
        aria-label="SDC text"
        spellCheck={false}
        placeholder="create_clock -period 10 [get_ports clk]"
        value={text}
        onChange={({ target }) => update({ sdcDraft: target.value })}
        onKeyDown={({ key, ctrlKey, metaKey }) =>
          key === 'Enter' && (ctrlKey || metaKey) && void applyConstraints(text)
        }
      />
    </div>
  );
}

export function ConstraintsView({ timing, project }: DesignProps) {
  const query = useConstraintText();
  const draft = useStore((store) => store.sdcDraft);
  const isBusy = useIsBusy();
  const isEdited = draft !== undefined && draft !== query.data;
  const sdc = project.constraintFiles.find(({ role }) => role === 'sdc');
  const tools = (
    <>
      <Button icon={FolderOpen} disabled={isBusy} onClick={() => void chooseAndOpen()}>
        Load…
      </Button>
      {sdc && (
        <Button disabled={isBusy} onClick={() => void removeConstraints()}>
          Remove
        </Button>
      )}
      <Button disabled={!isEdited} onClick={() => update({ sdcDraft: undefined })}>
        Revert
      </Button>
      <Button
        look="primary"
        disabled={!isEdited || isBusy}
        onClick={() => void applyConstraints(draft ?? '')}
      >
        Apply
      </Button>
    </>
  );
  return (
    <Loaded query={query} what="the constraints">
      {(text) => (
        <div className="split with-settings">
          <Panel title="Targets">
            <div className="stack padded sections targets">
              {Object.entries(timing.clocks).map(([name, clock]) => (
                <ClockTarget key={name} name={name} clock={clock} text={text} disabled={isBusy || isEdited} />
              ))}
              <div className="stack tight">
                <TargetField />
                <p className="muted">
                  For every clock that has no target of its own. A clock's own is written into the SDC.
                </p>
              </div>
              {timing.unapplied.length > 0 && (
                <Bullets
                  items={timing.unapplied.map(
                    ({ file = 'SDC', line, reason }) => `${file} line ${line} is not applied: ${reason}`,
                  )}
                />
              )}
            </div>
          </Panel>
          <Panel title="SDC" detail={sdc ? `the project's copy of ${sdc.name}` : 'none yet'} tools={tools}>
            <Editor timing={timing} applied={text} />
          </Panel>
        </div>
      )}
    </Loaded>
  );
}
