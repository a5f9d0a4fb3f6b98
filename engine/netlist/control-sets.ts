import type { Netlist } from './netlist.ts';
import { traceWire } from './pins.ts';
import { FALSE, TRUE } from './types.ts';
import type { ControlSet, NodeId } from './types.ts';

export const hasEnable = (controls: ControlSet): boolean => controls.enable !== TRUE;
export const hasReset = (controls: ControlSet): boolean => controls.reset !== FALSE;
export const hasSyncReset = (controls: ControlSet): boolean =>
  hasReset(controls) && controls.resetMode !== 'async';

export function sameControlNets(a: ControlSet, b: ControlSet): boolean {
  return (
    a.clock === b.clock && a.fallingEdge === b.fallingEdge && a.enable === b.enable && a.reset === b.reset
  );
}

export function controlsOf({ clock, fallingEdge, enable, reset, resetMode }: ControlSet): ControlSet {
  return { clock, fallingEdge, enable, reset, resetMode };
}

/** What is left of a control set once its enable and synchronous reset have become logic. */
export function loweredControls(controls: ControlSet): ControlSet {
  return { ...controlsOf(controls), enable: TRUE, reset: hasSyncReset(controls) ? FALSE : controls.reset };
}

/** Whether the very same signals control both. It is quicker than comparing keys, and stricter. */
export function hasSameControls(a: ControlSet, b: ControlSet): boolean {
  return (
    a.clock === b.clock &&
    a.fallingEdge === b.fallingEdge &&
    a.enable === b.enable &&
    a.reset === b.reset &&
    a.resetMode === b.resetMode
  );
}

/** Equal for control sets that act alike, whatever buffers lie on the enable and reset. */
export function controlKey(netlist: Netlist, controls: ControlSet): string {
  const clock = `${controls.fallingEdge ? '!' : ''}${controls.clock}`;
  if (!hasEnable(controls) && !hasReset(controls)) return clock;
  return `${clock} ${signalKey(netlist, controls.enable)} ${resetKey(netlist, controls)}`;
}

export function resetKey(netlist: Netlist, controls: ControlSet): string {
  if (!hasReset(controls)) return '';
  const mode = controls.resetMode === 'sync-enabled' && !hasEnable(controls) ? 'sync' : controls.resetMode;
  return `${mode} ${signalKey(netlist, controls.reset)}`;
}

export function signalKey(netlist: Netlist, signal: NodeId): string {
  const { origin, inverted } = traceWire(netlist, signal);
  return `${inverted ? '!' : ''}${origin}`;
}
