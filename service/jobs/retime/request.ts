import type { PlacementModel } from '../../../engine/arch/generic/placement-delays.ts';
import type { GenericOptions } from '../../../engine/retime/standalone/generic-setting.ts';
import type { RetimeReport } from '../../../engine/retime/standalone/report.ts';
import type { InputFile } from '../../io/files.ts';

/** Times are in levels of logic under unit delay, and in nanoseconds with an SDF or a placement. */

export interface RetimeRequest extends Omit<GenericOptions, 'holdPs'> {
  netlist: InputFile;
  top?: string;
  /** Its extension chooses the format. */
  outputName: string;
  sdf?: InputFile;
  placement?: InputFile;
  placementModel?: Partial<PlacementModel>;
  period?: number;
  hold?: number;
  minArea?: boolean;
  keepResetSequence?: boolean;
  limits?: RetimeLimits;
  /** Solves the points between the curve's ends, however large the netlist. */
  fullCurve?: boolean;
  listChanges?: boolean;
  skipProof?: boolean;
  proofSeconds?: number;
}

export interface RetimeLimits {
  maxGainPercent?: number;
  minGainPercent?: number;
  maxMovesWithoutGain?: number;
  maxMoves?: number;
  /** Of the netlist's gates and registers. */
  maxAddedPercent?: number;
}

export type RetimeProof =
  | { verdict: 'skipped' }
  | {
      verdict: 'equivalent';
      statement: string;
      assumptions: string[];
      /** The file leaves new registers undefined, and the proof is for one choice of their values. */
      isForOnePowerUp: boolean;
    }
  | { verdict: 'undecided'; reason: string };

export interface RetimeResult {
  report: RetimeReport & { proof: RetimeProof };
  /** Absent if the proof was undecided. */
  bytes?: Uint8Array;
}

export interface RetimeWork {
  report: RetimeReport;
  bytes: Uint8Array;
  /** The same file with a value in place of each unknown one that a move made. */
  witness?: Uint8Array;
}
