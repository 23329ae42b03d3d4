const LONGEST_LINE_BYTES = 16 * 2 ** 20;
const LF = 0x0a;
const CR = 0x0d;

function firstBreak(chunk: Buffer): number {
  const lf = chunk.indexOf(LF);
  const cr = chunk.subarray(0, lf < 0 ? undefined : lf).indexOf(CR);
  return cr < 0 ? lf : cr;
}

/** Cuts UTF-8 into lines at LF, CRLF or CR. Chunks must be far smaller than the longest line. */
export class LineSplitter {
  /** The line that the last chunk left open, kept as bytes so that it is outside the heap. */
  #pieces: Buffer[] = [];
  #openBytes = 0;
  #lineCount = 0;
  #endedInCr = false;

  constructor(
    private readonly onLine: (line: string, lineNumber: number) => void,
    private readonly onTooLong: (lineNumber: number) => void,
  ) {}

  add(bytes: Buffer): void {
    if (bytes.length === 0) return;
    const chunk = this.#endedInCr && bytes[0] === LF ? bytes.subarray(1) : bytes;
    this.#endedInCr = bytes.at(-1) === CR;
    const first = firstBreak(chunk);
    if (first < 0) return this.#extend(chunk);
    this.#extend(chunk.subarray(0, first));
    this.#closeLine();
    const rest = Math.max(chunk.lastIndexOf(LF), chunk.lastIndexOf(CR)) + 1;
    const text = chunk.toString('utf8', first, rest);
    // The text starts and ends with a break, so the first and last parts are not lines.
    const parts = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    for (let index = 1; index < parts.length - 1; index++) {
      this.onLine(parts[index], ++this.#lineCount);
    }
    this.#extend(chunk.subarray(rest));
  }

  finish(): void {
    if (this.#openBytes > 0) this.#closeLine();
  }

  #extend(piece: Buffer): void {
    this.#openBytes += piece.length;
    if (this.#openBytes > LONGEST_LINE_BYTES) this.#pieces = [];
    else this.#pieces.push(piece);
  }

  #closeLine(): void {
    this.#lineCount++;
    if (this.#openBytes > LONGEST_LINE_BYTES) this.onTooLong(this.#lineCount);
    else this.onLine(Buffer.concat(this.#pieces).toString(), this.#lineCount);
    this.#pieces = [];
    this.#openBytes = 0;
  }
}
