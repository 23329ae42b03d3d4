import { once } from 'node:events';
import { clearProgress, describeError, warn } from './terminal';

const BATCH_CHARACTERS = 65_536;

/** Gathers lines into few writes. */
export class Output {
  #batch = '';

  constructor(
    private readonly send: (bytes: Buffer) => void,
    /** Settles once the reader has caught up. */
    readonly drained: () => Promise<unknown> | undefined = () => undefined,
  ) {}

  writeLine(line: string): void {
    this.#batch += `${line}\n`;
    if (this.#batch.length >= BATCH_CHARACTERS) this.flush();
  }

  flush(): void {
    // As bytes, what a slow reader has not taken yet waits outside the heap.
    if (this.#batch) this.send(Buffer.from(this.#batch));
    this.#batch = '';
  }
}

export function standardOutput(): Output {
  const { stdout } = process;
  stdout.on('error', (error: NodeJS.ErrnoException) => {
    clearProgress();
    // `| head` has seen enough, which is no failure.
    if (['EPIPE', 'ECONNRESET', 'EOF'].includes(error.code!)) process.exit(0);
    warn(`cannot write the output: ${describeError(error)}`);
    process.exit(1);
  });
  return new Output(
    (bytes) => {
      if (stdout.isTTY) clearProgress();
      stdout.write(bytes);
    },
    () => (stdout.writableNeedDrain ? once(stdout, 'drain') : undefined),
  );
}
