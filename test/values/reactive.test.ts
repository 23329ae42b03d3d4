import * as preact from '@preact/signals-core';
import { computed, effect, reactive, readonly, ref, toRef } from '@vue/reactivity';
import { logFunction, setConfig, type IClassLoggerConfig } from 'callscribe';
import * as mobx from 'mobx';
import { createSSRApp, getCurrentInstance, h } from 'vue';
import { renderToString } from 'vue/server-renderer';
import { failures, lines, printed, recorded, thrownBy } from '../support/capture';

class Holder {
  constructor(public held: unknown) {}
  method() {}
}

describe.each([
  ['a line', (value: unknown, config?: IClassLoggerConfig) => printed(value, config)],
  [
    'a record',
    (value: unknown, config?: IClassLoggerConfig) => JSON.stringify(recorded(value, config)),
  ],
])('in %s', (_, show) => {
  test('a Vue effect subscribes to nothing that is printed', () => {
    const count = ref(1);
    const state = reactive({
      name: 'ada',
      list: [{ id: 1 }],
      map: new Map([['k', { id: 2 }]]),
      set: new Set([3]),
      holder: new Holder({ id: 4 }),
      count,
    });
    const values = [state, readonly(state), { list: state.list }, new Holder(state.map), count];
    const onTrack = jest.fn();
    let shown = '';
    effect(() => void (shown = show(values)), { onTrack });
    expect(onTrack).not.toHaveBeenCalled();
    expect(shown).toContain('{"name":"ada","list":[{"id":1}],"map":');
    effect(() => state.name, { onTrack });
    expect(onTrack).toHaveBeenCalledTimes(1);
  });

  test('a Vue ref shows what it stores, and computes nothing', () => {
    const compute = jest.fn();
    const refs = { a: ref(1), b: computed(compute), c: toRef(reactive({ c: 1 }), 'c') };
    expect(show(refs)).toBe('{"a":1,"b":"[ComputedRefImpl]","c":"[ObjectRefImpl]"}');
    expect(compute).not.toHaveBeenCalled();
  });

  test('a Vue component is a summary, and draws no warning', async () => {
    const shown: string[] = [];
    const app = createSSRApp({
      data: () => ({ count: 1 }),
      render() {
        const value = { self: this, inner: getCurrentInstance() };
        shown.push(show(value), show(value, { passive: true }), show(new Holder(this)));
        return h('p');
      },
    });
    const warn = (app.config.warnHandler = jest.fn());
    await renderToString(app);
    const summaries = '{"self":"[VueComponent]","inner":"[VueNode]"}';
    expect(shown).toEqual([summaries, summaries, expect.stringContaining('"[VueComponent]"')]);
    expect(warn).not.toHaveBeenCalled();
  });

  test.each([
    [2, {}],
    [1, { untracked: mobx.untracked }],
  ])("MobX's autorun runs %i times with %p", (runs, config) => {
    const state = mobx.observable({ list: [1], map: new Map([['k', 1]]) });
    const shown: string[] = [];
    const stop = mobx.autorun(() => void shown.push(show(state, config)));
    mobx.runInAction(() => state.map.set('k', state.list.push(2)));
    stop();
    expect(shown).toHaveLength(runs);
    expect(shown[0]).toMatch(/^\{"list":\[1\],"map":.*\{"k":1\}/);
  });

  test.each([
    [['{"count":1}', '{"count":2}'], {}],
    [['{"count":1}'], { untracked: preact.untracked }],
  ])("Preact's effect prints %j with %p", (expected, config) => {
    const count = preact.signal(1);
    const shown: string[] = [];
    const stop = preact.effect(() => void shown.push(show({ count }, config)));
    count.value++;
    stop();
    expect(shown).toEqual(expected);
  });
});

describe('untracked', () => {
  test('covers results, errors and fields, but not the call itself', () => {
    const state = mobx.observable({ read: 1, logged: 1 });
    setConfig({ untracked: mobx.untracked, fields: () => ({ state }) });
    const load = logFunction((_state: object) => state.read && state);
    const fail = logFunction(() => {
      throw Object.assign(new Error(), { state });
    });
    const run = jest.fn(() => void [load(state), thrownBy(fail)]);
    const stop = mobx.autorun(run);
    mobx.runInAction(() => state.logged++);
    expect([run.mock.calls.length, lines.length]).toEqual([1, 4]);
    mobx.runInAction(() => state.read++);
    stop();
    expect(run).toHaveBeenCalledTimes(2);
  });

  test('covers the search for secrets in a call whose lines are not written', () => {
    const state = mobx.observable({ list: [1] });
    setConfig({ untracked: mobx.untracked });
    const inner = logFunction(() => {});
    const outer = logFunction((_list: object) => inner(), { level: 'debug', minLevel: 'info' });
    const run = jest.fn(
      (
        (list) => () =>
          outer(list)
      )(state.list),
    );
    const stop = mobx.autorun(run);
    mobx.runInAction(() => state.list.push(2));
    stop();
    expect([run.mock.calls.length, lines.length]).toEqual([1, 2]);
  });

  test.each<[string, () => void, RegExp]>([
    ['prints nothing', () => {}, /"untracked" must call/],
    ['throws', () => JSON.parse('{'), /JSON/],
  ])('one that %s is reported, and the call goes on', (_, untracked, message) => {
    expect(logFunction(() => 7, { untracked })()).toBe(7);
    expect(lines).toEqual([]);
    expect(`${failures.splice(0)[0]}`).toMatch(message);
  });

  test.each([true, 'mobx', {}])('%j is refused, and changes nothing', (untracked) => {
    const error = thrownBy(() => setConfig({ untracked } as any));
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toMatch(/untracked.*a function/);
    expect(printed({ a: 1 })).toBe('{"a":1}');
  });
});
