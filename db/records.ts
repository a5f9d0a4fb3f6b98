// What goes into a project and what comes out, as plain data.

export interface StoredFile {
  /** What the file is to its owner, such as `netlist`, `sdf` or `output`. */
  role: string;
  name: string;
  bytes: Uint8Array;
}

export interface FileEntry {
  role: string;
  name: string;
  size: number;
  sha256: string;
}

export interface Placement {
  cell: string;
  type: string;
  x: number;
  y: number;
  slot: string;
}

interface DesignHeader {
  name: string;
  device: string;
  package: string;
}

export interface NewDesign extends DesignHeader {
  files: StoredFile[];
  placements: Placement[];
}

export interface DesignRecord extends DesignHeader {
  id: number;
  files: FileEntry[];
}

/** In tiles, inclusive. */
export type KeepOut = [x1: number, y1: number, x2: number, y2: number];

/** A change that the user does not want in any closure of one design. */
export interface Rejection {
  designId: number;
  summary: string;
  /** The cells and nets that must therefore stay as they are. */
  frozen: string[];
}

/** What the next run starts from. */
export interface Workspace {
  designId: number | null;
  targetMhz: number | null;
  pinned: string[];
  keepOuts: KeepOut[];
  /** Absent if there are none. */
  rejections?: Rejection[];
}

export interface ClockRecord {
  clock: string;
  beforeMhz: number | null;
  predictedMhz: number | null;
  routedMhz: number | null;
  targetMhz: number | null;
}

export interface Move {
  cell: string;
  change: string;
  /** The input's cells whose logic or state it took over. */
  origins: string[];
}

export interface Proof {
  verdict: string;
  firstSha256: string;
  secondSha256: string;
  report: unknown;
}

interface RunHeader {
  kind: 'close' | 'verify';
  outcome: string;
  /** ISO 8601, in UTC. */
  startedAt: string;
  seconds: number;
  reflopVersion: string;
  options: Record<string, unknown>;
  clocks: ClockRecord[];
}

export interface NewRun extends RunHeader {
  design?: NewDesign;
  result?: NewDesign;
  files: StoredFile[];
  moves: Move[];
  /** Its two files must be among those of the run or its designs. */
  proof?: Proof;
}

export interface RunRecord extends RunHeader {
  id: number;
  designId: number | null;
  resultDesignId: number | null;
  files: FileEntry[];
  /** How many cells were touched, by the kind of change. */
  changes: Record<string, number>;
  verdict: string | null;
}
