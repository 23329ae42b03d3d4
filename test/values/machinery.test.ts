import { EventEmitter } from 'node:events';
import { Controller, Get, Module, UseGuards, type ExecutionContext } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { NestFactory } from '@nestjs/core';
import { LogClass, setConfig } from 'callscribe';
import { buildSchema, graphql } from 'graphql';
import { DataSource, EntitySchema } from 'typeorm';
import { captureRecords, lines, printed, recorded, thrownBy } from '../support/capture';

const INTERNALS = { include: { internals: true } };
const times = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, index) => make(index));

class Cat {
  id = 1;
  name = 'Tom';
}
class Money {
  constructor(public amount: number) {}
}
class Command {
  constructor(
    public id: number,
    public via: unknown,
  ) {}
}

const source = new DataSource({
  type: 'sqljs',
  synchronize: true,
  entities: [
    new EntitySchema<Cat>({
      name: 'Cat',
      target: Cat,
      columns: { id: { type: Number, primary: true }, name: { type: String } },
    }),
  ],
});
beforeAll(() => source.initialize());
afterAll(() => source.destroy());

function expectName(value: object, name: string) {
  expect(printed(value)).toBe(name);
  expect(recorded(value)).toBe(name);
  expect(printed({ deep: [value] })).toBe(`{"deep":["${name}"]}`);
  expect(recorded({ deep: [value] })).toEqual({ deep: [name] });
  expect(printed(new Command(1, value))).toBe(`Command {"id":1,"via":"${name}"}`);
  expect(recorded(new Command(1, value))).toEqual({ id: 1, via: name });
  expect(printed(value, { passive: true })).toBe(name);
}

describe('a construct line', () => {
  const construct = (...args: unknown[]) => {
    @LogClass()
    class Users {
      constructor(..._parts: unknown[]) {}
    }
    new Users(...args);
  };
  const parts = () => [
    new ConfigService({ shop: { region: 'north' } }),
    source.getRepository(Cat),
    new Money(5),
    { retries: 2 },
  ];

  test('names dependencies and shows values', () => {
    construct(...parts());
    expect(lines).toEqual([
      'Users.construct. Args: [[ConfigService], [Repository], Money {"amount":5}, {"retries":2}].',
    ]);
  });

  test('does the same in a record', () => {
    const records = captureRecords();
    construct(...parts());
    expect(Object.values(records[0].args!).flat()).toEqual([
      '[ConfigService]',
      '[Repository]',
      { amount: 5 },
      { retries: 2 },
    ]);
  });

  test('names an instance that holds any object but a date, and no plain object', () => {
    construct(new Command(1, []), new Command(1, new Date(0)), { a: { b: new Command(1, {}) } });
    expect(lines).toEqual([
      'Users.construct. Args: [[Command], Command {"id":1,"via":Date "1970-01-01T00:00:00.000Z"}, {"a":{"b":"[Command]"}}].',
    ]);
  });

  test("leaves a method's lines alone", () => {
    @LogClass({ methods: 'all', include: { done: false } })
    class Users {
      constructor(_command: Command) {}
      run(_command: Command) {}
    }
    const command = new Command(1, []);
    new Users(command).run(command);
    expect(lines).toEqual([
      'Users.construct. Args: [[Command]].',
      'Users.run. Args: [Command {"id":1,"via":[]}].',
    ]);
  });

  test('shows dependencies with include.internals', () => {
    setConfig(INTERNALS);
    construct(parts()[0], new Command(1, []));
    expect(lines[0]).toContain('{"shop":{"region":"north"}}');
    expect(lines[0]).toContain('Command {"id":1,"via":[]}');
  });
});

describe('machinery prints as its name', () => {
  class Client {
    options = { host: 'h'.repeat(600), retry() {} };
  }
  class Pool extends EventEmitter {
    host = 'db';
    connect() {}
  }
  class Router {
    routes = new Map(times(40, (index) => [`/route/${index}`, () => {}]));
  }

  describe.each<[string, () => object]>([
    ['SqljsEntityManager', () => source.manager],
    ['SqljsQueryRunner', () => source.createQueryRunner()],
    ['DataSource', () => source],
    ['Repository', () => source.getRepository(Cat)],
    ['SelectQueryBuilder', () => source.getRepository(Cat).createQueryBuilder()],
    ['ConfigService', () => new ConfigService({ region: 'north' })],
    ['Client', () => new Client()],
    ['Pool', () => new Pool()],
    ['Router', () => new Router()],
  ])('%s', (name, make) => {
    test('as an argument or inside one', () => expectName(make(), `[${name}]`));

    test('but not with include.internals', () => {
      setConfig(INTERNALS);
      expect(printed(make())).toMatch(new RegExp(`^${name} \\{"`));
      expect(Object.keys(recorded(make()))[0]).toMatch(/^\D/);
    });
  });

  test('even where an earlier instance of its class was data', () => {
    expect(printed(Object.assign(new Client(), { options: 1 }))).toBe('Client {"options":1}');
    expect(printed(new Client())).toBe('[Client]');
  });

  test("but not as the call's own instance", () => {
    @LogClass({ methods: ['query'], include: { classInstance: true, construct: false } })
    class Database extends Pool {
      query() {}
    }
    new Database().query();
    expect(lines[0]).toContain('"host":"db"');
  });

  test("NestJS's ExecutionContext", async () => {
    let context!: ExecutionContext;
    @Controller()
    class Cats {
      @Get()
      @UseGuards({ canActivate: (given) => !!(context = given) })
      list() {}
    }
    @Module({ controllers: [Cats] })
    class App {}
    const app = await NestFactory.create(App, { logger: false, forceCloseConnections: true });
    try {
      await app.listen(0, '127.0.0.1');
      await fetch(await app.getUrl());
    } finally {
      await app.close();
    }
    expectName(context, '[ExecutionContextHost]');
    setConfig(INTERNALS);
    expect(recorded(context).contextType).toBe('http');
  });

  test("a GraphQL resolver's info", async () => {
    let info!: object;
    await graphql({
      schema: buildSchema('type Query { cat: String }'),
      source: '{ pet: cat }',
      rootValue: { cat: (_args: unknown, _context: unknown, given: object) => void (info = given) },
    });
    expectName(info, '[GraphQLResolveInfo Query.cat]');
    expect(printed({ fieldNodes: [1] })).toBe('{"fieldNodes":[1]}');
    setConfig(INTERNALS);
    expect(recorded(info).fieldNodes[0].kind).toBe('Field');
  });
});

describe('data prints in full', () => {
  class Line {
    label = () => this.sku;
    constructor(
      public order: object,
      public sku: string,
    ) {}
  }
  class Order {
    lines: unknown;
    total = () => 0;
    cancel() {}
  }

  test.each<[string, (rows: Line[]) => unknown]>([
    ['an array', (rows) => rows],
    ['a Set', (rows) => new Set(rows)],
    ['a Map', (rows) => new Map(rows.map((row, index) => [index, row]))],
    ['a plain object', (rows) => ({ ...rows })],
  ])('an entity with back-references, arrow fields and 60 children in %s', (_, collect) => {
    const order = new Order();
    const rows = times(60, (index) => new Line(order, `sku${index}`));
    order.lines = collect(rows);
    for (const value of [order, rows[0]]) {
      expect(new Set(printed(value).match(/sku\d+/g)).size).toBe(60);
      expect(new Set(JSON.stringify(recorded(value)).match(/sku\d+/g)).size).toBe(60);
    }
  });

  test('rows that TypeORM loaded', async () => {
    const rows = times(60, (id) => ({ id, name: `cat ${id}` }));
    await source.getRepository(Cat).insert(rows);
    const page = new Command(1, await source.getRepository(Cat).find());
    expect(recorded(page).via).toEqual(rows);
    expect(printed(page)).toContain('Cat {"id":59,"name":"cat 59"}]');
  });

  test('a small instance that holds functions', () => {
    expect(printed(new Command(1, { a: 1, done() {} }))).toBe('Command {"id":1,"via":{"a":1}}');
  });

  test('a plain object, whatever it holds', () => {
    const text = 'x'.repeat(600);
    expect(recorded({ text, options: { done() {} } })).toEqual({ text, options: {} });
  });

  test('an instance that holds a Proxy which cannot be searched', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const order = Object.assign(new (class Draft extends Order {})(), { id: 1, lines: proxy });
    expect(printed(order)).toBe('Draft {"lines":"[Unreadable]","id":1}');
  });
});

test.each(['yes', 1, {}])('include.internals: %j is refused, and changes nothing', (internals) => {
  const error = thrownBy(() => setConfig({ include: { internals } } as any));
  expect(error).toBeInstanceOf(TypeError);
  expect(error.message).toMatch(/include\.internals.*true or false/);
  expect(printed(source.manager)).toBe('[SqljsEntityManager]');
});

test('a large registry of functions is a name, even after an empty one of its class', () => {
  class Registry {
    handlers = new Map<string, () => void>();
    add(name: string) {
      this.handlers.set(name, () => {});
    }
  }
  const registry = new Registry();
  expect(printed(registry)).toBe('Registry {"handlers":Map {}}');
  for (let index = 0; index < 60; index++) registry.add(`handler${index}`);
  expect(printed(registry)).toBe('[Registry]');
});

test('an entity whose children are plain objects with an arrow field is data', () => {
  class Order {
    items = Array.from({ length: 60 }, (_, id) => ({ id, order: this, label: () => `#${id}` }));
    total() {}
  }
  expect(printed(new Order())).toContain('{"id":59,"order":"[Circular]"}');
});

test('a Proxy with a default for every key shows its own data', () => {
  const counts = new Proxy({ a: { n: 1 } }, { get: (held: any, key) => held[key] ?? { n: 0 } });
  expect(printed(counts)).toBe('{"a":{"n":1}}');
});
