import { Log, LogClass, logFunction, setConfig, TreeFormatter } from 'callscribe';
import { enableContext, scopedLog, withContext } from 'callscribe/node';
import { delay, fakeClock, lines, thrownBy } from '../support/capture';

let advance: (ms: number) => void;
beforeEach(() => {
  advance = fakeClock();
  jest.replaceProperty(process, 'env', { NO_COLOR: '1' });
  setConfig({ formatter: new TreeFormatter() });
});

@LogClass({ include: { construct: false } })
class Shop {
  @Log() order(user: string, password: string) {
    withContext({ tenant: 't' }, () => this.price());
    scopedLog.warn('low stock', { left: 1 });
    thrownBy(() => this.charge());
    return [...this.steps()];
  }
  @Log() price() {
    advance(1.5);
    return 9.99;
  }
  @Log() charge() {
    throw new RangeError('declined');
  }
  @Log({ slowMs: 1000 }) *steps() {
    advance(2000);
    yield 'a';
  }
  @Log() async later(ms: number) {
    await delay(ms);
    this.price();
  }
}

/** Root numbers count up through the process, so tests see them as letters in order of appearance. */
function tree() {
  const roots: string[] = [];
  return lines.map((line) =>
    line.replace(/^#(\d+)(\.\d+)? +/, (_, root, index = '  ') => {
      if (!roots.includes(root)) roots.push(root);
      return `${'AB'[roots.indexOf(root)]}${index} `;
    }),
  );
}

test('nested calls, with outcomes and durations', () => {
  new Shop().order('ada', 'pw');
  expect(tree()).toEqual([
    'A   ┌ Shop.order(ada, [REDACTED])',
    'A.1 │ ┌ Shop.price()  {"tenant":"t"}',
    'A.1 │ └ ✓ Shop.price → 9.99  1.50ms  {"tenant":"t"}',
    'A   │ warn low stock {"left":1}',
    'A.2 │ ┌ Shop.charge()',
    'A.2 │ └ ✗ Shop.charge RangeError: declined  0.00ms',
    'A.3 │ ┌ Shop.steps()',
    'A.3 │ └ ✓ Shop.steps  1 item  2.00s slow',
    'A   └ ✓ Shop.order → [a]  2.00s',
  ]);
});

test('concurrent calls keep their own tags', async () => {
  const turnOff = enableContext();
  setConfig({ include: { done: false } });
  await Promise.all([new Shop().later(20), new Shop().later(1)]).finally(turnOff);
  expect(tree()).toEqual([
    'A   ┌ Shop.later(20)',
    'B   ┌ Shop.later(1)',
    'B.1 │ ┌ Shop.price()',
    'A.1 │ ┌ Shop.price()',
  ]);
});

test.each([
  [{}, false, false],
  [{}, true, true],
  [{ NO_COLOR: '1' }, true, false],
  [{ FORCE_COLOR: '1' }, false, true],
  [{ FORCE_COLOR: '0' }, true, false],
])('colour with %j and TTY %s: %s', (env, isTTY, isColoured) => {
  jest.replaceProperty(process, 'env', env);
  const original = process.stdout.isTTY;
  process.stdout.isTTY = isTTY;
  logFunction(() => {})();
  process.stdout.isTTY = original;
  expect(lines[0].includes('\x1b[')).toBe(isColoured);
});
