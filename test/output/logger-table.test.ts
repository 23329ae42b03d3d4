import { Log, LogClass, logFunction, setConfig } from 'callscribe';
import { scopedLog } from 'callscribe/node';
import { thrownBy } from '../support/capture';
import { entries, LOGGERS, output } from '../support/loggers';

@LogClass({ include: { construct: false } })
class Cart {
  @Log() add(item: unknown, note: string) {
    scopedLog.info(note, { rate: 1 });
    return 3;
  }
  @Log() fail() {
    throw new Error('none left');
  }
}
const cart = new Cart();

describe.each(LOGGERS)('$name', ({ create, levels, read, ownKeys, hidesLevel }) => {
  function expectLine(index: number, message: string, fields: object) {
    if (read) return expect(read(entries()[index])).toMatchObject({ message, fields });
    expect(output[index]).not.toContain('\n');
    expect(output[index]).toContain(message);
    expect(JSON.parse(output[index].slice(output[index].indexOf('{"event"')))).toMatchObject(
      fields,
    );
  }

  test('gets one entry for each event, with its message and fields', () => {
    setConfig({ logger: create('trace') });
    cart.add('%s {x}', 'plain');
    thrownBy(() => cart.fail());
    expect(output).toHaveLength(5);
    expectLine(0, 'Cart.add', { event: 'start', args: { item: '%s {x}' } });
    expectLine(1, 'plain', { event: 'message', data: { rate: 1 } });
    expectLine(2, 'Cart.add -> done', { className: 'Cart', method: 'add', result: 3 });
    expectLine(4, 'Cart.fail -> error', { error: { message: 'none left' } });
  });

  test.each(['at 5%s', '%d %j %o %c 100%% 5%', 'in {event} and {{x}}'])('keeps %j', (note) => {
    setConfig({ logger: create('trace') });
    cart.add(1, note);
    expect(output).toHaveLength(3);
    expectLine(1, note, { data: { rate: 1 } });
  });

  test('gets each level', () => {
    setConfig({ logger: create('trace'), include: { done: false } });
    for (const level of ['trace', 'debug', 'info', 'warn', 'error'] as const) {
      logFunction(() => {}, { level })();
    }
    expect(output.map((line) => line.toLowerCase())).toEqual(
      levels.split(' ').map((name) => expect.stringContaining(name)),
    );
  });

  if (ownKeys) {
    test('keeps its own keys', () => {
      const fields = Object.fromEntries(ownKeys.map((key) => [key, 'mine']));
      setConfig({ logger: create('trace'), fields });
      cart.add(1, 'plain');
      expectLine(0, 'Cart.add', Object.fromEntries(ownKeys.map((key) => [`_${key}`, 'mine'])));
      for (const key of ownKeys) expect(output[0]).not.toContain(`"${key}":"mine"`);
    });
  }

  if (!hidesLevel) {
    test('with the level off, nothing is read', () => {
      const [toJSON, mapArgs] = [jest.fn(), jest.fn()];
      setConfig({ logger: create('warn'), mapArgs });
      cart.add({ toJSON }, 'plain');
      expect([output, toJSON.mock.calls, mapArgs.mock.calls]).toEqual([[], [], []]);
      scopedLog.warn('on');
      expect(output).toHaveLength(1);
    });
  }
});
