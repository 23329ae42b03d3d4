import { Log, LogClass, logFunction, setConfig, type LogRecord } from 'callscribe';
import { scopedLog } from 'callscribe/node';
import { captureRecords, fakeClock, thrownBy } from '../support/capture';
import { call, caught, drawing, fail, storyOf } from '../support/story';
import { during, MODES, useTracer } from '../support/tracer';

useTracer();
let records: LogRecord[];
const story = () => storyOf(records);

test('hold is off by default', () => {
  records = captureRecords();
  call('a');
  expect(story()).toBe('>a <a');
});

test('an error whose line the formatter cannot make still releases', () => {
  const fault = new Error('bad format');
  const onLoggingError = jest.fn();
  const log = jest.fn();
  const formatter = {
    start: ({ name }) => `start ${name}`,
    end({ name, error }) {
      if (error) throw fault;
      return `end ${name}`;
    },
  };
  setConfig({ hold: true, formatter, log, onLoggingError });
  caught('a', () => {
    call('b');
    fail();
  });
  expect(log.mock.calls).toEqual([['start a'], ['start b'], ['end b']]);
  expect(onLoggingError.mock.calls).toEqual([[fault]]);
});

describe.each(MODES)('with %s', (_mode, switches) => {
  during(...switches);
  beforeEach(() => {
    records = captureRecords();
    setConfig({ hold: true });
  });

  describe('what is held', () => {
    test('a request that ends well writes nothing, then or later', () => {
      expect(call('a', () => call('b', () => 7))).toBe(7);
      expect(story()).toBe('');
      caught('c');
      expect(story()).toBe('>c !c');
    });

    test.each(['trace', 'debug', 'info'] as const)(
      'calls at %s are, and keep that level',
      (level) => {
        setConfig({ level });
        caught('a', () => {
          call('b');
          expect(story()).toBe('');
          fail();
        });
        expect(records.map((record) => record.level)).toEqual([level, level, level, 'error']);
      },
    );

    test('messages below info are, and an info message releases nothing', () => {
      call('a', () => {
        scopedLog.trace('trace');
        scopedLog.debug('debug');
        scopedLog.info('info');
        expect(story()).toBe('"info');
        caught('b');
      });
      expect(story()).toBe('"info >a "trace "debug >b !b <a');
    });

    test('a message outside any request is written at once', () => {
      scopedLog.debug('alone');
      expect(story()).toBe('"alone');
    });

    test('an event whose level is off is not', () => {
      setConfig({ minLevel: 'info', hold: { events: 2 } });
      caught('a', () => {
        for (const level of ['silent', 'debug'] as const) call('b', undefined, { level });
        scopedLog.debug('debug');
        fail();
      });
      expect(story()).toBe('>a !a');
      expect(records[0]).not.toHaveProperty('dropped');
    });

    test.each([
      [{ include: { start: false } }, '<b !a'],
      [{ include: { done: false } }, '>a >b !a'],
      [{ include: { error: false } }, ''],
    ])('%j is honoured', (config, expected) => {
      setConfig(config);
      caught('a', () => call('b') ?? fail());
      expect(story()).toBe(expected);
    });
  });

  describe('what releases', () => {
    test('an error that passes up gives one complete tree', () => {
      caught('a', () => {
        call('b', () => call('c'));
        call('d', () => call('e', fail));
      });
      expect(story()).toBe('>a >b >c <c <b >d >e !e !d !a');
    });

    test('after an error caught half way, only the calls begun before it get their ends', () => {
      call('a', () => {
        call('b', () => {
          caught('c');
          call('d');
        });
        call('e');
      });
      expect(story()).toBe('>a >b >c !c <b <a');
    });

    test('a long-lived loop goes quiet again, and tells of each failure', () => {
      call('loop', () => {
        for (const turn of [1, 2]) {
          call(`before${turn}`);
          caught(`bad${turn}`);
        }
        call('after');
      });
      expect(story()).toBe(
        '>loop >before1 <before1 >bad1 !bad1 >before2 <before2 >bad2 !bad2 <loop',
      );
    });

    test.each(['warn', 'error'] as const)('a message at %s does', (level) => {
      call('a', () => call('b') ?? scopedLog[level]('look'));
      expect(story()).toBe('>a >b <b "look <a');
    });

    test('a call at warn does', () => {
      call('a', () => call('b', undefined, { level: 'warn' }));
      expect(story()).toBe('>a >b <b <a');
    });

    test('a slow call does, and a quick one does not', () => {
      const pass = fakeClock();
      setConfig({ slowMs: 500 });
      call('quick', () => call('b', () => pass(499)));
      call('slow', () => call('b', () => pass(250)) ?? call('c', () => pass(250)));
      expect(story()).toBe('>slow >b <b >c <c <slow');
      expect(records.at(-1)).toMatchObject({ level: 'warn', slow: true, durationMs: 500 });
    });

    test.each([
      ['warn', '>a >b !b <a'],
      ['info', '!b'],
      ['debug', '!b'],
      ['silent', ''],
    ] as const)('an error at %s gives "%s"', (level, expected) => {
      call('a', () => caught('b', fail, { errorLevel: () => level }));
      expect(story()).toBe(expected);
    });
  });

  describe('sample', () => {
    test('is the share of requests that are written although they end well', () => {
      setConfig({ sample: 0.25 });
      drawing(0.24);
      call('in', () => call('b', () => scopedLog.debug('note')));
      drawing(0.25);
      call('out', () => call('b', () => scopedLog.debug('note')));
      expect(story()).toBe('>in >b "note <b <in');
    });

    test.each([0.1, 0.9])('a failing request is written once, with a draw of %d', (draw) => {
      setConfig({ sample: 0.5 });
      drawing(draw);
      caught('a', () => call('b') ?? fail());
      expect(story()).toBe('>a >b <b !a');
    });
  });

  describe('other kinds of call', () => {
    @LogClass()
    class Order {
      constructor(readonly count: number) {
        call('check');
        if (count < 0) fail();
      }
      @Log() *items() {
        yield call('item');
        if (this.count === 0) fail();
      }
    }

    test('construction is held', () => {
      new Order(1);
      expect(story()).toBe('');
      caught('a', () => [new Order(1), fail()]);
      expect(story()).toBe('>a +Order.construct >check <check !a');
    });

    test('a constructor that throws releases', () => {
      thrownBy(() => new Order(-1));
      expect(story()).toMatch(/^\+Order.construct .*!Order.construct$/);
      records.length = 0;
      caught('a', () => new Order(-1));
      expect(story()).toBe('>a +Order.construct >check <check !Order.construct !a');
    });

    test('a generator is one request over all its steps', () => {
      const [good, bad] = [new Order(1).items(), new Order(0).items()];
      bad.next();
      expect([...good]).toHaveLength(1);
      expect(story()).toBe('');
      thrownBy(() => bad.next());
      expect(story()).toBe('>Order.items >item <item !Order.items');
    });

    test('a generator that outlives its root keeps its own start', () => {
      const order = new Order(0);
      const items = call('root', () => order.items());
      thrownBy(() => [...items]);
      expect(story()).toBe('>Order.items >item <item !Order.items');
    });
  });

  describe('layers', () => {
    test('a class can hold where the rest does not, and any error releases it', () => {
      setConfig({ hold: false });
      @LogClass({ hold: true, include: { construct: false } })
      class Chatty {
        @Log() run() {}
      }
      call('good', () => new Chatty().run());
      caught('bad', () => new Chatty().run() ?? fail());
      expect(story()).toBe('>good <good >bad >Chatty.run <Chatty.run !bad');
    });

    test('a method can opt out', () => {
      call('a', () => call('audit', () => call('b'), { hold: false }));
      expect(story()).toBe('>audit <audit');
    });

    test('an outermost call that the filter leaves out does not lose the story below it', () => {
      setConfig({ filter: '-hidden' });
      logFunction(function hidden() {
        caught('b', () => call('c') ?? fail());
      })();
      expect(story()).toBe('>b >c <c !b');
    });

    test('turning hold off half way loses nothing of a request that then fails', () => {
      caught('a', () => {
        call('b');
        setConfig({ hold: false });
        call('c', fail);
      });
      expect(story().split(' ').sort()).toEqual('>a >b <b >c !c !a'.split(' ').sort());
    });

    test('turning it on half way leaves no start without its end', () => {
      setConfig({ hold: false });
      call('a', () => {
        setConfig({ hold: true });
        call('b');
      });
      expect(story()).toBe('>a <a');
    });
  });

  test('hooks run at once, and once, whether or not the call is released', () => {
    const heard: string[] = [];
    setConfig({ onStart: () => heard.push('start'), onEnd: () => heard.push('end') });
    call('a', () => expect(heard).toEqual(['start']));
    caught('b');
    expect(heard).toEqual(['start', 'end', 'start', 'end']);
  });
});
