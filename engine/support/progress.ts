export interface Progress {
  /** What is being done, in a few words for the user. */
  stage: string;
  /** The share of the whole job that is done, where that is known. */
  fraction?: number;
  detail?: string;
  /** A state that closure has reached, by its predicted delays. */
  point?: { clock: string; mhz: number; touchedCells: number; addedCells: number };
}

export type ProgressListener = (progress: Progress) => void;
