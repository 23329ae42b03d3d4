import { pipeline } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';

type Chunks = AsyncIterable<Buffer>;
type Converter = (chunks: Chunks) => Chunks;

const MARK_BYTES = 2;

/** Picks a conversion from the first bytes, however the input happens to be cut into chunks. */
async function* convert(chunks: Chunks, choose: (head: Buffer) => Converter | undefined): Chunks {
  const iterator = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < MARK_BYTES) {
    const next = await iterator.next();
    if (next.done) return yield head;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): Chunks {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  yield* choose(head)?.(whole()) ?? whole();
}

function gunzip(chunks: Chunks): Chunks {
  // This flush reads an archive that is cut short, or still being written, as far as it goes.
  const stream = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH, chunkSize: 65_536 });
  // Errors reach whoever iterates over the stream.
  return pipeline(chunks, stream, () => {});
}

function from(encoding: string): Converter {
  return async function* (chunks) {
    const decoder = new TextDecoder(encoding);
    for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  };
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its first character. */
function chooseEncoding([first, second]: Buffer): Converter | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return from('utf-16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return from('utf-16be');
  return undefined;
}

export function utf8Chunks(bytes: Chunks): Chunks {
  const plain = convert(bytes, (head) => (head.readUInt16BE() === 0x1f8b ? gunzip : undefined));
  return convert(plain, chooseEncoding);
}
