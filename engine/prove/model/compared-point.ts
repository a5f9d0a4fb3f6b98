/** A place where the two netlists are compared. */
export interface ComparedPoint {
  /**
   * A box pin is named `box/pin`. Clocks that logic makes are compared where they share a tick. The name of a
   * `configuration` point says what is wrong with a bitstream, apart from its logic.
   */
  kind: 'output' | 'box-pin' | 'clock' | 'configuration';
  name: string;
}
