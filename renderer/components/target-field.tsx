import { updateWorkspace } from '../state/actions.ts';
import { useShownTiming } from '../state/queries.ts';
import { useProject } from '../state/store.ts';
import { NumberField } from './controls.tsx';

/** The project's `--freq`: the target of every clock that has no other. */
export function TargetField() {
  const targetMhz = useProject()?.workspace.targetMhz ?? undefined;
  const { data, isPlaceholderData } = useShownTiming();
  const clocks = Object.values(data?.clocks ?? {});
  const isSetElsewhere =
    !targetMhz && !isPlaceholderData && clocks.length > 0 && clocks.every((clock) => clock.targetMhz);
  return (
    <NumberField
      label="Target"
      unit="MHz"
      min={0.01}
      disabled={isSetElsewhere}
      placeholder={isSetElsewhere ? 'by clock' : 'none'}
      value={targetMhz}
      onCommit={(typed) => void updateWorkspace({ targetMhz: typed ?? null })}
    />
  );
}
