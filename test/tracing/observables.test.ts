import { Controller, Get, Module, Sse } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Log, LogClass, logFunction, setConfig, type IClassLoggerConfig } from 'callscribe';
import * as rx from 'rxjs';
import { captureRecords, delay, fakeClock, heads, lines, pair } from '../support/capture';
import { during, MODES, useTracer } from '../support/tracer';

const spans = useTracer();
const failing = () => rx.throwError(() => new RangeError('none left'));

function watched<Source>(source: Source, config: IClassLoggerConfig = {}) {
  return logFunction(() => source, { name: 'load', watchObservables: true, ...config })();
}

/** All that a subscriber hears at once. */
function signalsOf(source: rx.Observable<unknown>) {
  const signals: unknown[] = [];
  source.pipe(rx.materialize()).subscribe((signal) => signals.push(signal));
  return signals;
}

describe('the option', () => {
  test('is off by default', () => {
    const source = failing();
    expect(logFunction(() => source, { name: 'load' })()).toBe(source);
    expect(heads()).toEqual(pair('load'));
  });

  const on = { watchObservables: true };
  test.each([
    ['globally', on, {}, {}, 'error'],
    ['on a class', {}, on, {}, 'error'],
    ['on a class in place', {}, { ...on, inPlace: true }, {}, 'error'],
    ['on a method', {}, {}, on, 'error'],
    ['off again on a method', on, on, { watchObservables: false }, 'done'],
  ])('is set %s', (_where, global, onClass, onMethod, end) => {
    setConfig({ ...global, include: { construct: false } });
    @LogClass(onClass)
    class Stock {
      @Log(onMethod) load() {
        return failing();
      }
    }
    signalsOf(new Stock().load());
    expect(heads()).toEqual(['Stock.load', `Stock.load -> ${end}`]);
  });

  test('must be a boolean', () => {
    expect(() => setConfig({ watchObservables: 1 as never })).toThrow(/"watchObservables" must/);
  });
});

describe.each(MODES)('with %s', (mode, switches) => {
  during(...switches);
  let records: ReturnType<typeof captureRecords>;
  beforeEach(() => void (records = captureRecords()));
  const ends = () => records.slice(1).map(({ event, itemCount }) => `${event} ${itemCount}`);

  test('nothing subscribes before the caller does', async () => {
    const subscribe = jest.fn();
    const derived = watched(new rx.Observable(subscribe));
    await delay();
    expect(Object.getPrototypeOf(derived)).toBe(rx.Observable.prototype);
    expect(subscribe).not.toHaveBeenCalled();
    expect(ends()).toEqual([]);
  });

  test.each([
    ['completion', rx.of(1, 2, 3), 'done 3'],
    ['no items', rx.EMPTY, 'done 0'],
    ['an error', rx.concat(rx.of(1), failing()), 'error 1'],
    ['operators', rx.range(0, 9).pipe(rx.filter((n) => n % 2 === 0)), 'done 5'],
    [
      'an operator that throws',
      rx.of('1', '{').pipe(rx.map((text) => JSON.parse(text))),
      'error 1',
    ],
    ['a producer that throws', new rx.Observable(() => void JSON.parse('{')), 'error 0'],
    ['a shared source', rx.of(1, 2).pipe(rx.shareReplay(2)), 'done 2'],
    [
      'a Subject behind asObservable',
      new rx.ReplaySubject().asObservable().pipe(rx.take(0)),
      'done 0',
    ],
  ])('%s: the same signals, and one end line', (_kind, source, end) => {
    expect(signalsOf(watched(source))).toEqual(signalsOf(source));
    expect(ends()).toEqual([end]);
    if (mode === 'context and spans') expect(spans()).toHaveLength(1);
  });

  test('the caller and the hooks get the error itself', async () => {
    const error = new RangeError('none left');
    const onError = jest.fn();
    await expect(
      rx.lastValueFrom(
        watched(
          rx.throwError(() => error),
          { onError },
        ),
      ),
    ).rejects.toBe(error);
    expect(onError.mock.calls).toMatchObject([[{ error }]]);
    expect(records[1]).toMatchObject({ level: 'error', error: { message: 'none left' } });
  });

  test('unsubscribing is a normal end, and tears the source down once', () => {
    const subject = new rx.Subject<number>();
    const tearDown = jest.fn();
    const subscription = watched(subject.asObservable().pipe(rx.finalize(tearDown))).subscribe();
    subject.next(1);
    subscription.unsubscribe();
    subscription.unsubscribe();
    expect(ends()).toEqual(['done 1']);
    expect(subject.observed).toBe(false);
    expect(tearDown).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['a producer', (source: rx.Observable<number>) => source],
    ['a pipe', rx.map((n: number) => n)],
  ])('%s that is synchronous stops when the subscriber has had enough', (_kind, operator) => {
    let produced = 0;
    const tearDown = jest.fn();
    const source = new rx.Observable<number>((subscriber) => {
      while (!subscriber.closed && produced < 100) subscriber.next(produced++);
      return tearDown;
    });
    watched(operator(source)).pipe(rx.take(2)).subscribe();
    expect(produced).toBe(2);
    expect(tearDown).toHaveBeenCalledTimes(1);
    expect(ends()).toEqual(['done 2']);
  });

  test('what a producer sends after its end is ignored, as without logging', () => {
    const source = new rx.Observable((subscriber) => {
      subscriber.complete();
      subscriber.next(1);
      subscriber.error(new Error('late'));
    });
    expect(signalsOf(watched(source))).toEqual(signalsOf(source));
    expect(ends()).toEqual(['done 0']);
  });

  test('each subscription has its own end line, count and arguments', () => {
    const subject = new rx.Subject<number>();
    const load = logFunction((_id: number) => subject.asObservable(), { watchObservables: true });
    const derived = load(7);
    const first = derived.subscribe();
    subject.next(1);
    derived.subscribe({ error() {} });
    subject.next(2);
    first.unsubscribe();
    subject.error(new Error('no'));
    derived.subscribe({ error() {} });
    expect(ends()).toEqual(['done 2', 'error 1', 'error 0']);
    expect(records.map(({ args }) => args)).toEqual(Array(4).fill({ _id: 7 }));
  });

  test('retry logs each attempt', async () => {
    let attempts = 0;
    const flaky = rx.defer(() => (++attempts < 3 ? failing() : rx.timer(1)));
    expect(await rx.lastValueFrom(watched(flaky).pipe(rx.retry(2)))).toBe(0);
    expect(ends()).toEqual(['error 0', 'error 0', 'done 1']);
  });

  test('an observable that passes through two logged calls ends both', () => {
    signalsOf(logFunction(() => watched(rx.of(1, 2)), { name: 'outer', watchObservables: true })());
    expect(records.map(({ call, itemCount }) => [call, itemCount])).toEqual([
      ['outer', undefined],
      ['load', undefined],
      ['load', 2],
      ['outer', 2],
    ]);
  });

  test('a slow subscription is reported as slow', () => {
    const pass = fakeClock();
    const subscription = watched(rx.NEVER, { slowMs: 50 }).subscribe();
    pass(60);
    subscription.unsubscribe();
    expect(records[1]).toMatchObject({ event: 'done', level: 'warn', durationMs: 60 });
  });

  test('hold releases the subscription that fails, and no other', () => {
    setConfig({ hold: true });
    const step = logFunction(function step() {});
    signalsOf(watched(rx.of(1).pipe(rx.tap(step))));
    expect(records).toEqual([]);
    signalsOf(watched(rx.concat(rx.of(1).pipe(rx.tap(step)), failing())));
    expect(records.map(({ call, event }) => `${call} ${event}`)).toEqual([
      'load start',
      'step start',
      'step done',
      'load error',
    ]);
  });

  if (mode === 'no context') return;

  test("the producer's calls are inside the call, and the subscriber's are not", async () => {
    const produce = logFunction(function produce() {});
    const consume = logFunction(function consume() {});
    const source = rx.merge(rx.of(0), rx.timer(1)).pipe(rx.tap(produce));
    await rx.lastValueFrom(watched(source).pipe(rx.tap(consume)));
    const parentsOf = (name: string) =>
      records.filter(({ call }) => call === name).map(({ parentId }) => parentId);
    expect(parentsOf('produce')).toEqual(Array(4).fill(records[0].callId));
    expect(parentsOf('consume')).toEqual(Array(4).fill(undefined));
    if (mode === 'context') return;
    const consumed = spans().filter(({ name }) => name === 'consume');
    expect(consumed.map((span) => span.parentSpanContext)).toEqual([undefined, undefined]);
  });
});

test('a line gives the count', () => {
  signalsOf(watched(rx.of('a', 'b')));
  expect(lines[1]).toMatch(/^load -> done\..*\b2\b/);
});

test.each([
  ['a Subject', new rx.Subject()],
  ['a piped Subject, which is a Subject too', new rx.Subject().pipe(rx.take(1))],
  ['a BehaviorSubject', new rx.BehaviorSubject(1)],
  ['a subclass', new (class extends rx.Observable<never> {})()],
  ['a connectable', rx.connectable(rx.of(1))],
  ['an Observable with an extra member', Object.assign(rx.of(1), { cancel() {} })],
  ['an Observable with an extra symbol', Object.assign(rx.of(1), { [Symbol('tag')]: 1 })],
  ['an object with subscribe and pipe', { subscribe() {}, pipe() {} }],
  [
    'an instance with subscribe and pipe',
    new (class Topic {
      subscribe() {}
      pipe() {}
    })(),
  ],
])('%s comes back untouched', (_kind, source) => {
  expect(watched(source)).toBe(source);
  expect(heads()).toEqual(pair('load'));
});

test('NestJS answers from watched handlers, and streams their events', async () => {
  @Controller()
  @LogClass({ watchObservables: true, include: { construct: false, start: false } })
  class Feed {
    @Get('last') @Log() last() {
      return rx.of('a', 'b');
    }
    @Get('broken') @Log() broken() {
      return failing();
    }
    @Sse('events') @Log() events() {
      return rx.of({ data: 'a' }, { data: 'b' });
    }
  }
  @Module({ controllers: [Feed] })
  class App {}
  const records = captureRecords();
  const app = await NestFactory.create(App, { logger: false });
  await app.listen(0, '127.0.0.1');
  try {
    const url = await app.getUrl();
    expect(await (await fetch(`${url}/last`)).text()).toBe('b');
    expect((await fetch(`${url}/broken`)).status).toBe(500);
    expect(await (await fetch(`${url}/events`)).text()).toMatch(/data: a\n[^]*data: b\n/);
  } finally {
    await app.close();
  }
  expect(records).toMatchObject([
    { method: 'last', event: 'done', itemCount: 2 },
    { method: 'broken', event: 'error', itemCount: 0 },
    { method: 'events', event: 'done', itemCount: 2 },
  ]);
});

test("a second subscription keeps the caller's secrets", () => {
  const password = ['correct', 'horse'].join('-');
  logFunction(function login(_password: string) {
    watched(rx.throwError(() => `refused ${password}`))
      .pipe(rx.retry(1))
      .subscribe({ error() {} });
  })(password);
  expect(lines.filter((line) => line.includes('Res: refused [REDACTED].'))).toHaveLength(2);
});
