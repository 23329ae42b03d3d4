import { instrument, setConfig, type LogClassConfig } from 'callscribe';
import * as immutable from 'immutable';
import * as rxjs from 'rxjs';
import * as yaml from 'yaml';
import { heads, thrownBy } from '../support/capture';

async function useRxjs() {
  const { catchError, from, lastValueFrom, map, mergeMap, of, throwError, toArray } = rxjs;
  const subject = new rxjs.BehaviorSubject(1);
  const seen: unknown[] = [];
  const subscription = subject
    .pipe(map((value) => value * 2))
    .subscribe((value) => seen.push(value));
  subject.next(2);
  subscription.unsubscribe();
  subject.next(3);
  const merged = from([1, 2, 3]).pipe(
    rxjs.observeOn(rxjs.asapScheduler),
    mergeMap((value) => (value < 3 ? of(value) : throwError(() => new Error('three')))),
    catchError((error) => of(error.message)),
    toArray(),
  );
  const empty = await lastValueFrom(rxjs.EMPTY).catch((error) => error instanceof rxjs.EmptyError);
  const isSame = new rxjs.BehaviorSubject(useYaml).value === useYaml;
  return [isSame, seen, subject.value, subscription.closed, await lastValueFrom(merged), empty];
}

function useYaml() {
  const document = yaml.parseDocument('# note\nbase: &base { size: 1 }\nlist:\n  - *base\n  - b\n');
  document.setIn(['base', 'size'], 2);
  document.addIn(['list'], new Map([['c', null]]));
  const { code, message } = thrownBy(() => yaml.parse('a: [1'));
  return [document.toJS(), String(document.clone()), code, message];
}

function useImmutable() {
  const { List, Map, Record } = immutable;
  const Point = Record({ x: 0 });
  const map = Map({ list: List([3, 1, 2]).sort() }).setIn(['point'], new Point({ x: 1 }));
  return [map.toJS(), [...map.keys()], map.equals(Map(map.toObject())), String(map)];
}

describe.each<[string, LogClassConfig]>([
  ['the default options', {}],
  ['every member', { inherited: true, statics: true, accessors: true }],
])('with %s', (_, config) => {
  test.each<[string, object, () => unknown, string]>([
    ['rxjs', rxjs, useRxjs, 'BehaviorSubject.next'],
    ['yaml', yaml, useYaml, 'Document.setIn'],
    ['immutable', immutable, useImmutable, 'Map.setIn'],
  ])('%s gives the same results', async (_, exports, use, call) => {
    setConfig({ limits: { depth: 1 } });
    const expected = await use();
    const undo = instrument(exports, config);
    try {
      expect(await use()).toEqual(expected);
    } finally {
      undo();
    }
    const logged = heads();
    expect(logged).toContain(`${call} -> done`);
    expect(await use()).toEqual(expected);
    expect(heads()).toHaveLength(logged.length);
  });
});
