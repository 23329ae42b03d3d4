import { constants } from 'node:os';
import type { Command } from './command';
import type { Output } from './output';
import { Pauses } from './pauses';
import { utf8Chunks } from './read/decode';
import type { Entry } from './read/entry';
import type { Input } from './read/inputs';
import { RecordReader } from './read/record-reader';
import { clearProgress, countText, describeError, showProgress, warn } from './terminal';

const NO_RECORDS =
  'found no callscribe records, which are one JSON object per line. Write them with ' +
  'setConfig({ logger }), where logger is pino, winston, bunyan or a NestJS logger, ' +
  'or with setConfig({ formatter: new JsonFormatter() }).';

/** Ctrl-C is how a live log ends, so the first one only stops the reading. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.once(name, () => {
      process.exitCode = 128 + constants.signals[name];
      controller.abort();
    });
  }
  return controller.signal;
}

/** What came before a fault is still worth showing. */
async function* readableChunks(input: Input, signal: AbortSignal): AsyncGenerator<Buffer> {
  try {
    yield* utf8Chunks(input.read(signal));
  } catch (error) {
    if (signal.aborted) return;
    warn(`cannot read all of ${input.name}: ${describeError(error)}`);
    process.exitCode = 1;
  }
}

function progressText(inputs: Input[], records: number): string {
  const read = inputs.reduce((sum, input) => sum + input.bytesRead, 0);
  const size = inputs.reduce((sum, input) => sum + (input.isLive ? NaN : input.stats.size), 0);
  const share = size > 0 ? ` (${Math.min(100, Math.floor((read / size) * 100))}%)` : '';
  return `Read ${(read / 2 ** 20).toFixed(0)} MB${share}, ${countText(records)} records`;
}

/** Feeds every record of the inputs to the command, no faster than its output is taken. */
export async function run(command: Command, inputs: Input[], output: Output): Promise<void> {
  const signal = interruption();
  const pauses = new Pauses(() => {
    command.pause?.();
    output.flush();
  });
  let records = 0;
  const addEntry = (entry: Entry): void => {
    records++;
    command.add(entry);
  };
  try {
    for (const input of inputs) {
      if (signal.aborted) break;
      const reader = new RecordReader(input.name, addEntry);
      for await (const chunk of readableChunks(input, signal)) {
        pauses.stopWaiting();
        reader.add(chunk);
        showProgress(() => progressText(inputs, records));
        await output.drained();
        if (input.isLive) pauses.startWaiting();
      }
      pauses.stopWaiting();
      reader.finish();
    }
  } finally {
    clearProgress();
  }
  if (records === 0) throw new Error(NO_RECORDS);
  command.finish();
  output.flush();
}
