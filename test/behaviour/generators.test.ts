import { Log, setConfig } from 'callscribe';
import { LogClass } from '../support/attach';
import { heads, lines, thrownBy } from '../support/capture';
import { Retry, setUps } from '../support/decorators';

@LogClass({ include: { construct: false, start: false, args: false } })
class Feed {
  @Log() *items(fails?: boolean) {
    yield* [1, 2];
    if (fails) throw 'broken';
    return 'end';
  }
  @Log() async *pages(fails?: boolean) {
    yield* [1, 2];
    if (fails) throw 'broken';
    return 'end';
  }
}

describe.each(['items', 'pages'] as const)('%s', (key) => {
  const open = (fails?: boolean): any => new Feed()[key](fails);
  const drain = async (generator: AsyncIterable<number>, most = Infinity) => {
    const seen = [];
    for await (const item of generator) if (seen.push(item) === most) break;
    return seen;
  };

  test('completion', async () => {
    const generator = open();
    expect(lines).toEqual([]);
    expect(await drain(generator)).toEqual([1, 2]);
    await generator.next();
    expect(lines).toEqual([`Feed.${key} -> done. Res: end. Items: 2.`]);
  });

  test('failure', async () => {
    await expect(drain(open(true))).rejects.toBe('broken');
    expect(lines).toEqual([`Feed.${key} -> error. Res: broken. Items: 2.`]);
  });

  test('early exit, even before the first item', async () => {
    await drain(open(), 1);
    await open().return('stop');
    expect(lines).toEqual([
      `Feed.${key} -> done. Res: undefined. Items: 1.`,
      `Feed.${key} -> done. Res: stop. Items: 0.`,
    ]);
  });

  test('with logging off', async () => {
    setConfig({ enabled: false });
    expect(await drain(open())).toEqual([1, 2]);
    expect(lines).toEqual([]);
  });
});

test.each(setUps)('%s: the whole protocol, and laziness', (_, { Log, LogClass }) => {
  const events: unknown[] = [];
  @LogClass()
  class Talker {
    @Log() *talk({ greeting }: any, at = events.push('default')): Generator<string, string, any> {
      events.push('body');
      try {
        events.push(yield greeting);
        yield 'second';
      } catch (error) {
        yield `caught ${error}`;
      } finally {
        yield 'cleaning';
      }
      return 'unreached';
    }
  }
  const talker = new Talker();
  expect(thrownBy(() => talker.talk(undefined)).name).toBe('TypeError');
  const generator = talker.talk({ greeting: 'hi' });
  expect(events).toEqual(['default']);
  expect(generator[Symbol.iterator]()).toBe(generator);
  expect(String(generator)).toBe('[object Generator]');
  const steps = [generator.next(), generator.next('sent'), generator.throw('it')];
  steps.push(generator.return('bye'), generator.next());
  expect(steps.map(({ value }) => value)).toEqual(['hi', 'second', 'caught it', 'cleaning', 'bye']);
  expect(events).toEqual(['default', 'body', 'sent']);
});

test('a generator under a decorator that hides its kind is still followed', () => {
  @LogClass({ include: { construct: false } })
  class Hidden {
    @Retry(1) @Log() *items() {
      yield 1;
    }
  }
  const generator = new Hidden().items();
  expect(heads()).toEqual(['Hidden.items']);
  expect([...generator]).toEqual([1]);
  expect(lines[1]).toMatch(/Items: 1\.$/);
});
