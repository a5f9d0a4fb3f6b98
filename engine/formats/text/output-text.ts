const CHUNK_CHARACTERS = 2 ** 16;

/** Collects a large text as bytes, so that millions of small strings are never alive at once. */
export class OutputText {
  private readonly chunks: Uint8Array[] = [];
  private pending = '';

  add(text: string): void {
    this.pending += text;
    if (this.pending.length >= CHUNK_CHARACTERS) this.flush();
  }

  addBytes(bytes: Uint8Array): void {
    this.flush();
    this.chunks.push(bytes);
  }

  bytes(): Uint8Array {
    this.flush();
    return Buffer.concat(this.chunks);
  }

  private flush(): void {
    this.chunks.push(Buffer.from(this.pending));
    this.pending = '';
  }
}
