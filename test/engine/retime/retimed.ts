import { loadSolver } from '../../../engine/logic/sat/solver.ts';
import { genericSetting } from '../../../engine/retime/standalone/generic-setting.ts';
import { retimeNetlist } from '../../../engine/retime/standalone/retime.ts';

const newSolver = await loadSolver();

/** Retimes a copy on the generic device. */
export const retimed = (netlist, goals = {}, options = {}, real = undefined) =>
  retimeNetlist(genericSetting(netlist.clone(), options, real), { curvePoints: 32, ...goals }, newSolver);
