// Each contender turns a class into a logged one, with two lines per call where it can.
// `options.isOff` asks for its cheapest way of logging nothing.
const { write } = require('./sink.cjs');

const ignore = () => {};
const writeEntry = (message, data) => write(`${message} ${JSON.stringify(data)}`);
const isAsync = (fn) => fn.constructor.name === 'AsyncFunction';

function decorateMethod(Class, key, decorator) {
  const descriptor = Object.getOwnPropertyDescriptor(Class.prototype, key);
  const result = decorator(Class.prototype, key, descriptor) ?? descriptor;
  Object.defineProperty(Class.prototype, key, result);
}

function withMarks({ Log, LogClass }, Class, keys, config) {
  for (const key of keys) decorateMethod(Class, key, Log());
  return LogClass({ ...config, include: { construct: false } })(Class);
}

function pinoLogger(level) {
  return require('pino')({ level }, { write });
}

function handWritten(Class, keys, onStart, onDone) {
  for (const key of keys) {
    const method = Class.prototype[key];
    const name = `${Class.name}.${key}`;
    Class.prototype[key] = isAsync(method)
      ? async function (...args) {
          onStart(name, args);
          return onDone(name, args, await method.apply(this, args));
        }
      : function (...args) {
          onStart(name, args);
          return onDone(name, args, method.apply(this, args));
        };
  }
  return Class;
}

module.exports = {
  callscribe(Class, keys, { isOff, pinoLevel, hasContext, redact }) {
    if (hasContext) require('../dist/cjs/src/integrations/node').enableContext();
    const library = require('..');
    library.setConfig(pinoLevel ? { logger: pinoLogger(pinoLevel) } : { log: write });
    library.setConfig({ enabled: !isOff, redact });
    return withMarks(library, Class, keys);
  },

  undecorated: (Class) => Class,

  'hand-written'(Class, keys, { pinoLevel }) {
    if (!pinoLevel) {
      return handWritten(
        Class,
        keys,
        (name, args) => write(`${name}. Args: ${JSON.stringify(args)}.`),
        (name, args, result) => {
          write(`${name} -> done. Args: ${JSON.stringify(args)}. Res: ${JSON.stringify(result)}.`);
          return result;
        },
      );
    }
    const logger = pinoLogger(pinoLevel);
    return handWritten(
      Class,
      keys,
      (name, args) => logger.info({ args }, name),
      (name, args, result) => {
        logger.info({ args, result }, `${name} -> done`);
        return result;
      },
    );
  },

  'class-logger'(Class, keys, { isOff }) {
    require('reflect-metadata');
    const library = require('class-logger');
    library.setConfig({ log: isOff ? ignore : write });
    return withMarks(library, Class, keys);
  },

  'logger-decorator'(Class, keys) {
    const { Decorator } = require('logger-decorator');
    const log = new Decorator({ logger: writeEntry });
    for (const key of keys) decorateMethod(Class, key, log({ paramsLevel: 'info' }));
    return Class;
  },

  '@avanzu/decorators'(Class, keys) {
    const { Log, LogAsync, LogBox } = require('@avanzu/decorators');
    LogBox.use({ debug: writeEntry, info: writeEntry, warn: writeEntry, error: writeEntry });
    for (const key of keys) {
      const decorator = isAsync(Class.prototype[key]) ? LogAsync : Log;
      decorateMethod(Class, key, decorator({ enter: true, args: true, result: true }));
    }
    return Class;
  },

  'aspect-decorator'(Class, keys) {
    const Aspect = require('aspect-decorator').default;
    const decorator = Aspect({
      ignoredFunctions: Object.getOwnPropertyNames(Class.prototype).filter(
        (key) => !keys.includes(key),
      ),
      onEntry: ({ className, methodName, args }) =>
        write(`${className}.${methodName}. Args: ${JSON.stringify(args)}.`),
      onSuccess: ({ className, methodName, args, returnValue }) =>
        write(
          `${className}.${methodName} -> done. Args: ${JSON.stringify(args)}. Res: ${JSON.stringify(returnValue)}.`,
        ),
    });
    return decorator(Class) ?? Class;
  },
};
