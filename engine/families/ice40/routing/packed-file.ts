/** nextpnr's binary form: little-endian records, pointers that count bytes from their own position, and slices of a pointer and a length. */
export class PackedFile {
  /** For the hot tables, whose records are whole words. */
  readonly words: Int32Array;
  private readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  int32(at: number): number {
    return this.view.getInt32(at, true);
  }

  uint16(at: number): number {
    return this.view.getUint16(at, true);
  }

  follow(pointer: number): number {
    return pointer + this.int32(pointer);
  }

  lengthOf(slice: number): number {
    return this.int32(slice + 4);
  }

  /** Where each record of a slice starts. */
  records(slice: number, bytesEach: number): number[] {
    const first = this.follow(slice);
    return Array.from({ length: this.lengthOf(slice) }, (_, index) => first + index * bytesEach);
  }

  integers(slice: number): Int32Array {
    const first = this.follow(slice) >> 2;
    return this.words.subarray(first, first + this.lengthOf(slice));
  }

  text(pointer: number): string {
    let text = '';
    for (let at = this.follow(pointer); this.bytes[at] !== 0; at++)
      text += String.fromCharCode(this.bytes[at]);
    return text;
  }
}
