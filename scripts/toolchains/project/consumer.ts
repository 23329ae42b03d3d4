// The one program that every compiler builds and every runtime runs. It prints expected.txt.
import {
  ClassLoggerFormatterService,
  Log,
  LogClass,
  LogMethod,
  NoLog,
  logFunction,
  setConfig,
} from 'callscribe';
import type {
  IClassLoggerConfig,
  IClassLoggerConfigComplete,
  IClassLoggerFormatter,
  IClassLoggerFormatterEndData,
  IClassLoggerFormatterStartData,
  IClassLoggerIncludeConfig,
} from 'callscribe';

class Prefixed extends ClassLoggerFormatterService {
  protected base(data: IClassLoggerFormatterStartData): string {
    return `> ${super.base(data)}`;
  }
}

setConfig({ logError: (line) => console.log(line.replace(/"stack":.*/, '...')) });

@LogClass()
class Cart {
  #count = 0;
  owner: number;

  constructor(owner: number) {
    this.owner = owner;
  }

  @Log() add(item: string, options: object): number {
    return (this.#count += item.length + Object.keys(options).length);
  }

  @Log() login(user: string, password: string): boolean {
    return user !== password;
  }

  @Log({ redact: { args: [0] } }) async pay(card: string): Promise<never> {
    throw new RangeError(`declined ${card.length}`);
  }

  @Log() *items(): Generator<number> {
    yield this.#count;
  }

  @Log() async *pages(): AsyncGenerator<number> {
    yield this.#count;
  }

  @Log() clear = (): number => this.owner - 7;

  @Log() static parse = (text: string): number => text.length;

  @Log({ formatter: new Prefixed() }) static create(): Cart {
    return new this(1);
  }
}

@LogClass({ methods: 'all', include: { construct: false } })
class Basket extends Cart {
  size(): Promise<number> {
    return Promise.resolve(this.owner);
  }

  @NoLog() quiet(): void {}
}

class Widget {
  @LogMethod() render(): Set<string> {
    return new Set(['a']);
  }
}

const cart = new Cart(7);
cart.add('apple', { gift: true, token: 't' });
cart.login('ada', 'pw');
await cart.pay('4242').catch(() => {});
console.log(`${[...cart.items()]}`);
for await (const page of cart.pages()) console.log(`${page}`);
cart.clear();
Cart.parse('ab');
console.log(`${Cart.create() instanceof Cart} ${cart.constructor === Cart}`);
await new Basket(2).size();
new Basket(2).quiet();
new Widget().render();
const double: (value: number) => number = logFunction((value: number) => value * 2, {
  name: 'double',
});
double(2);
console.log('end');

export function classLoggerTypesFit(): IClassLoggerConfig {
  const include: IClassLoggerIncludeConfig = {
    args: { start: true, end: false },
    classInstance: false,
    construct: true,
    result: true,
  };
  const formatter: IClassLoggerFormatter = {
    start: (data: IClassLoggerFormatterStartData) => data.args[0].id,
    end: (data: IClassLoggerFormatterEndData) => (data.error ? data.result.message : 'done'),
  };
  const complete: IClassLoggerConfigComplete = {
    log: console.log,
    logError: console.error,
    formatter,
    include,
  };
  return complete;
}

export function misspeltOptionsDoNotCompile(): void {
  // @ts-expect-error A misspelt option.
  setConfig({ slowMS: 1 });
  // @ts-expect-error A misspelt nested option.
  Log({ include: { duraton: true } });
  // @ts-expect-error An option that only a class takes.
  Log({ methods: 'all' });
  // @ts-expect-error An unknown level.
  LogClass({ level: 'verbose' });
}
