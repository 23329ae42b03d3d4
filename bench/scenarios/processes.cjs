// What a whole process pays: to start, to serve, and to read a log.
const { OURS } = require('../columns.cjs');
const { ERRORS_PER_FAILURE, LINES_PER_REQUEST } = require('../fixtures/shop.cjs');

const manyClasses = {
  script: 'many-classes.mjs',
  contenders: [...OURS, 'undecorated', 'class-logger'],
  targets: [{ within: 3, of: 'class-logger' }],
};

const service = {
  script: 'service/measure.mjs',
  unit: 'requests/s',
  contenders: ['in-place'],
  mostRounds: 3,
  lines: LINES_PER_REQUEST,
  failedLines: LINES_PER_REQUEST,
};
const withConfig = (config) => ({ pinoLevel: 'info', hasContext: true, config });

module.exports = {
  require: {
    title: "`require('callscribe')`, against `require('pino')`",
    script: 'require.cjs',
    contenders: ['callscribe', 'hand-written'],
    tries: 4,
    targets: [{ within: 1, of: 'hand-written', label: "`require('pino')`" }],
  },
  decorate: { ...manyClasses, title: 'Decorating 500 classes of 20 methods, and calling each' },
  decorateHeap: {
    ...manyClasses,
    title: 'Heap per method after that',
    unit: 'bytes',
    mostRounds: 1,
  },
  service: {
    ...service,
    title: 'NestJS service, `instrumentModule`',
    contenders: ['in-place', 'undecorated', 'AsyncLocalStorage'],
    options: withConfig({}),
  },
  serviceHeld: {
    ...service,
    title: 'NestJS service, `hold`',
    options: withConfig({ hold: true }),
    lines: 0,
  },
  serviceSampled: {
    ...service,
    title: "NestJS service, `sampleBy: 'request'` at 1%",
    options: withConfig({ sampleBy: 'request', sample: 0.01 }),
    failedLines: ERRORS_PER_FAILURE,
    targets: [{ speed: 0.9, of: 'undecorated', inRow: 'service' }],
  },
  stats: {
    title: '`callscribe stats`, against a `JSON.parse` loop',
    script: 'cli.mjs',
    contenders: ['callscribe', 'hand-written'],
    mostRounds: 2,
    readRow: ({ statsMs, parseMs }) => ({
      callscribe: statsMs * 1e6,
      'hand-written': parseMs * 1e6,
    }),
    targets: [{ within: 2, of: 'hand-written', label: 'the loop' }],
  },
};
