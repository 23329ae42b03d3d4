import { accessSync, constants, createReadStream, fstatSync, statSync, type Stats } from 'node:fs';
import { addAbortSignal } from 'node:stream';
import { describeError, warn } from '../terminal';

const STANDARD_INPUT = '-';

export class Input {
  readonly name: string;
  readonly stats: Stats;
  /** A pipe or terminal, where more may come at any time. */
  readonly isLive: boolean;
  bytesRead = 0;

  constructor(private readonly path: string) {
    this.name = path === STANDARD_INPUT ? 'standard input' : path;
    try {
      if (path !== STANDARD_INPUT) accessSync(path, constants.R_OK);
      this.stats = path === STANDARD_INPUT ? fstatSync(0) : statSync(path);
    } catch (error) {
      throw new Error(`cannot read ${this.name}: ${describeError(error)}`, { cause: error });
    }
    if (this.stats.isDirectory()) throw new Error(`cannot read ${this.name}: it is a directory`);
    this.isLive = !this.stats.isFile();
  }

  async *read(signal: AbortSignal): AsyncGenerator<Buffer> {
    const stream = this.path === STANDARD_INPUT ? process.stdin : createReadStream(this.path);
    if (stream === process.stdin && process.stdin.isTTY) {
      warn('reading standard input. Name a log file, or pipe a program into this command.');
    }
    for await (const chunk of addAbortSignal(signal, stream) as AsyncIterable<Buffer>) {
      this.bytesRead += chunk.length;
      yield chunk;
    }
  }
}

/** Checks every file before any is read, so that a typing mistake costs no time. */
export function findInputs(paths: string[]): Input[] {
  return (paths.length > 0 ? paths : [STANDARD_INPUT]).map((path) => new Input(path));
}
