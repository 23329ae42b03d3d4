// For child processes: runs logged recursion into the end of the stack, and catches the error.
const { instrument, LogClass, logFunction } = require('callscribe');

/** Values whose printing needs the patterns for secrets, errors and source text. */
const awkward = () => ({
  url: 'postgres://app:' + 'pw@db/shop?token=abc é€',
  cause: new Error('Bearer ' + 'abc.def'),
  when: new Date(0),
  items: new Map([['password', [/x/]]]),
});

function defineWalker() {
  return class Walker {
    fail() {
      throw new Error('once');
    }
    down(value) {
      return this.down(value);
    }
    async downAsync(value) {
      return await this.downAsync(value);
    }
    *downItems(value) {
      yield* this.downItems(value);
    }
    get endless() {
      return this.endless;
    }
    leaf(value) {
      return value;
    }
  };
}

const selection = { methods: 'all', accessors: true };
const Proxied = LogClass(selection)(defineWalker());
const InPlace = defineWalker();
instrument(InPlace, selection);

const Endless = LogClass()(
  class {
    constructor() {
      new Endless();
    }
  },
);
const again = logFunction((value) => again(value));

/** Only its last frames are logged, so the library's first work is done with no stack left. */
function unlogged(action) {
  try {
    unlogged(action);
  } catch (error) {
    action();
    if (++unlogged.attempts < 1000) throw error;
    unlogged.error = error;
  }
}

function atTheEnd(action) {
  unlogged.attempts = 0;
  unlogged(action);
  throw unlogged.error;
}

/** The program uses many frames between two logged calls, and none of those is on the stack. */
function sparse(walker, framesLeft = 0) {
  if (framesLeft === 0) walker.leaf(1);
  return sparse(walker, (framesLeft || 16) - 1) + 1;
}

const recursions = {
  sparse: () => sparse(new InPlace()),
  proxy: () => new Proxied().down(1),
  inPlace: () => new InPlace().down(1),
  async: () => new Proxied().downAsync(1),
  generator: () => new Proxied().downItems(1).next(),
  getter: () => new InPlace().endless,
  construct: () => new Endless(),
  logFunction: () => again(1),
  lastFrames(value = awkward()) {
    atTheEnd(() => new Proxied().leaf(value));
  },
};

/** Each extra argument moves the end of the stack by one word. */
function atDepth(words, action) {
  return Reflect.apply(() => action(), undefined, new Array(words));
}

/** Prints what each attempt threw, and then makes one more logged call. */
module.exports = async function overflow(kind, depths) {
  try {
    new Proxied().fail();
  } catch {
    // Some patterns have now run once, and are compiled when they next run.
  }
  const thrown = new Set();
  for (const words of depths) {
    try {
      await atDepth(words, recursions[kind]);
    } catch (error) {
      thrown.add(error.name);
    }
  }
  new InPlace().leaf('afterwards');
  console.log(`stdout caught ${[...thrown]}`);
  console.error('stderr goes on');
};
