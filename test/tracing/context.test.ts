import { Log, LogClass, setConfig, type LogRecord } from 'callscribe';
import { enableContext, scopedLog, withContext } from 'callscribe/node';
import pino from 'pino';
import { captureRecords, delay, errorLines, lines } from '../support/capture';

@LogClass({ include: { construct: false, done: false } })
class Work {
  @Log() leaf() {}
  @Log() async awaiting() {
    await delay();
    this.leaf();
  }
  @Log() timed() {
    return new Promise<void>((resolve) => setTimeout(() => resolve(this.leaf())));
  }
  @Log() *items() {
    yield this.leaf();
  }
  @Log() async *pages() {
    await delay();
    yield this.leaf();
  }
  @Log() open(key: 'items' | 'pages') {
    return { generator: this[key]() };
  }
  @Log() async speak() {
    await delay();
    scopedLog.warn('low\nstock', { left: 1, token: 't' });
  }
}
const work = new Work();

/** Each record as the chain of methods from its root. */
function paths(records: LogRecord[]) {
  const pathOf = ({ parentId, method, depth }: LogRecord): string[] => {
    const parent = parentId ? pathOf(records.find(({ callId }) => callId === parentId)!) : [];
    expect(depth).toBe(parent.length);
    return [...parent, method];
  };
  return records.map((record) => pathOf(record).join('>'));
}

describe('enableContext', () => {
  let turnOff: () => void;
  let records: LogRecord[];
  beforeEach(() => {
    turnOff = enableContext();
    records = captureRecords();
  });
  afterEach(() => turnOff());

  test('parents hold across await and timers', async () => {
    await Promise.all([work.awaiting(), work.timed()]);
    work.leaf();
    expect(paths(records)).toEqual(['awaiting', 'timed', 'awaiting>leaf', 'timed>leaf', 'leaf']);
    expect(new Set(records.map(({ callId }) => callId)).size).toBe(5);
  });

  test.each(['items', 'pages'] as const)(
    'and in generator %s, but not its consumer',
    async (key) => {
      for await (const item of work.open(key).generator) expect(work.leaf()).toBe(item);
      expect(paths(records)).toEqual(['open', `open>${key}`, `open>${key}>leaf`, 'leaf']);
    },
  );

  test('it stays on until every user has turned it off', () => {
    const second = enableContext();
    second();
    second();
    work.leaf();
    turnOff();
    work.leaf();
    expect(records.map((record) => 'callId' in record)).toEqual([true, false]);
  });

  test("scopedLog has the call's name, ids and destination", async () => {
    const written: any[] = [];
    @LogClass({ logger: pino({}, { write: (line) => written.push(JSON.parse(line)) }) })
    class Own extends Work {}
    await new Own().speak();
    expect(records).toEqual([]);
    expect(written[1]).toMatchObject({
      event: 'message',
      level: 40,
      msg: 'low\\nstock',
      call: 'Own.speak',
      callId: written[0].callId,
      data: { left: 1, token: '[REDACTED]' },
    });
  });

  test('a fields function sees the call that a message comes from', async () => {
    setConfig({ fields: ({ instance }) => ({ isWork: instance === work }) });
    await work.speak();
    expect(records[1]).toMatchObject({ event: 'message', isWork: true });
  });

  test('text lines stay as they are, and scopedLog writes one of its own', async () => {
    setConfig({ log: (line) => lines.push(line) });
    await work.speak();
    expect(lines).toEqual([
      'Work.speak. Args: [].',
      'Work.speak: low\\nstock. Data: {"left":1,"token":"[REDACTED]"}.',
    ]);
  });
});

test('withContext nests, returns the result, and treats its fields like any value', async () => {
  setConfig({ limits: { string: 5 } });
  const result = await withContext({ user: 'a\nb', zone: 1 }, async () => {
    await withContext({ zone: 2, apiKey: 'k', long: 'abcdefg' }, () => work.awaiting());
    work.leaf();
    return 'result';
  });
  work.leaf();
  const inner =
    '{"user":"a\\nb","zone":2,"apiKey":"[REDACTED]","long":"abcde[... 2 more characters]"}';
  expect(result).toBe('result');
  expect(lines).toEqual([
    `Work.awaiting. Args: []. Context: ${inner}.`,
    `Work.leaf. Args: []. Context: ${inner}.`,
    'Work.leaf. Args: []. Context: {"user":"a\\nb","zone":1}.',
    'Work.leaf. Args: [].',
  ]);
});

test('withContext refuses wrong arguments', () => {
  expect(() => withContext('id' as any, () => {})).toThrow(/object of fields/);
  expect(() => withContext({}, undefined as any)).toThrow(/function to run/);
});

test('outside a call, scopedLog follows the global config', () => {
  setConfig({ formatter: { start: String, end: String }, filter: 'Work.*' });
  scopedLog.error('down');
  expect(errorLines).toEqual(['down.']);
  const records = captureRecords();
  for (const log of Object.values(scopedLog)) log('m');
  setConfig({ enabled: false });
  scopedLog.info('m');
  expect(records.map(({ level }) => level)).toEqual(['trace', 'debug', 'info', 'warn', 'error']);
});
