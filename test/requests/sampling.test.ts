import { setConfig, type LogRecord } from 'callscribe';
import { enableContext, withTrace } from 'callscribe/node';
import { captureRecords, delay, fakeClock } from '../support/capture';
import { call, caught, drawing, storyOf } from '../support/story';

let records: LogRecord[];
const story = () => storyOf(records);
const request = (name: string) => call(name, () => call('b', () => call('c')));
beforeEach(() => void (records = captureRecords()));

test.each([undefined, 'call'] as const)('sampleBy %s draws for each call', (sampleBy) => {
  setConfig({ sample: 0.5, sampleBy });
  drawing(0.9, 0.1, 0.9);
  request('a');
  expect(story()).toBe('>b <b');
});

describe("sampleBy 'request'", () => {
  beforeEach(() => setConfig({ sample: 0.5, sampleBy: 'request' }));

  test('draws once for each request, so trees are whole', () => {
    const random = drawing(0.9, 0.1, 0.5);
    ['out', 'in', 'edge'].forEach(request);
    expect(random).toHaveBeenCalledTimes(3);
    expect(story()).toBe('>in >b >c <c <b <in');
  });

  test.each([
    [0.05, '>a >rare <rare >common <common <a'],
    [0.3, '>a >common <common <a'],
    [0.7, '>common <common'],
    [0.95, ''],
  ])('each call compares %d with its own sample', (draw, expected) => {
    drawing(draw, 0, 0);
    call('a', () => {
      call('rare', undefined, { sample: 0.1 });
      call('common', undefined, { sample: 0.9 });
    });
    expect(story()).toBe(expected);
  });

  test('the calls left out read no value', () => {
    const mapArgs = jest.fn();
    setConfig({ mapArgs, mapResult: mapArgs });
    drawing(0.9);
    request('a');
    expect(mapArgs).not.toHaveBeenCalled();
  });

  test('errors and slow calls of a request left out still get their end lines', () => {
    const pass = fakeClock();
    drawing(0.9);
    call('a', () => caught('bad') ?? call('slow', () => pass(9), { slowMs: 5 }));
    expect(story()).toBe('!bad <slow');
  });

  test('the calls of one withTrace share a draw', async () => {
    drawing(0.1, 0.9);
    const traced = (name: string) =>
      withTrace({}, async () => {
        call(name);
        await delay();
        call(name);
      });
    await Promise.all([traced('in'), traced('out')]);
    expect(story()).toBe('>in <in >in <in');
  });

  test('with context, the draw lasts across await', async () => {
    const turnOff = enableContext();
    drawing(0.1, 0.9, 0.9, 0.1);
    await Promise.all(
      ['in', 'out'].map((name) => call(name, () => delay().then(() => call(`${name}2`)))),
    );
    turnOff();
    expect(story()).toBe('>in >in2 <in2 <in');
  });
});

test("hold implies it, even against 'call'", () => {
  setConfig({ hold: true, sample: 0.5, sampleBy: 'call' });
  drawing(0.1, 0.9);
  ['in', 'out'].forEach(request);
  expect(story()).toBe('>in >b >c <c <b <in');
});
