import * as common11 from '@nestjs/common';
import { ConfigModule, ConfigService } from '@nestjs/config';
import * as core11 from '@nestjs/core';
import { NoLog, setConfig } from 'callscribe';
import { instrumentModule } from 'callscribe/nest';
import { heads, lines } from '../support/capture';
import { runScript } from '../support/processes';

const nest11 = { common: common11, core: core11 };
const nest10 = jest.requireActual<typeof nest11>('nest10');

beforeEach(() => setConfig({ include: { done: false } }));

describe.each([
  ['10', nest10],
  ['11', nest11],
])('NestJS %s', (_, { common, core }) => {
  const { Controller, forwardRef, Get, Inject, Injectable, Module, Param, Scope, UseGuards } =
    common;

  async function serve(App: any, paths: string[]) {
    const app = await core.NestFactory.create(App, { logger: false, abortOnError: false });
    try {
      await app.listen(0, '127.0.0.1');
      const answers = [];
      for (const path of paths) {
        const response = await fetch(`${await app.getUrl()}/${path}`);
        answers.push(response.ok ? await response.text() : response.status);
      }
      return answers;
    } finally {
      await app.close();
    }
  }

  async function resolve(App: any, ...tokens: any[]) {
    const options = { logger: false as const, abortOnError: false };
    const app = await core.NestFactory.createApplicationContext(App, options);
    const found = tokens.map((token) => app.get(token));
    await app.close();
    return found;
  }

  const service = (name: string): any =>
    ({
      [name]: class {
        run() {}
      },
    })[name];
  const runAll = (instances: any[]) => instances.forEach((instance) => instance.run());

  function createShop() {
    let made = 0;
    @Injectable()
    class Names {
      of(id: number) {
        return `user${id + 1}`;
      }
    }
    @Injectable({ scope: Scope.REQUEST })
    class Visit {
      number = ++made;
      constructor(@Inject(core.REQUEST) private request: any) {}
      describe() {
        return `${this.request.url} ${this.number}`;
      }
    }
    class Deny {
      canActivate() {
        return false;
      }
    }
    class Routes {
      @Get('first') first() {
        return 'first';
      }
      @Get(':id') any() {
        return 'any';
      }
    }
    @Controller('users')
    class Users {
      constructor(private names: Names) {}
      @Get('me') @NoLog() me() {
        return 'me';
      }
      @Get('guarded') @UseGuards(Deny) guarded() {}
      @Get(':id') find(@Param('id', common.ParseIntPipe) id: number) {
        return this.names.of(id);
      }
    }
    @Controller('visits')
    class Visits {
      constructor(private visit: Visit) {}
      @Get() show() {
        return this.visit.describe();
      }
    }
    @Controller('heirs')
    class Heirs extends Routes {
      @Get('own') own() {
        return 'own';
      }
    }
    @Module({ providers: [Names], exports: [Names] })
    class NamesModule {}
    @Module({ imports: [NamesModule], controllers: [Users, Visits, Heirs], providers: [Visit] })
    class Shop {}
    return Shop;
  }

  test.each([
    [{}, []],
    [{ inherited: true }, ['Heirs.first', 'Heirs.any']],
    [{ inherited: true, exclude: ['first'] }, ['Heirs.any']],
  ])('routes, their order, guards, pipes and scopes hold with %j', async (config, inherited) => {
    const paths = ['users/me', 'users/guarded', 'users/x', 'users/1', 'visits', 'visits'];
    paths.push('heirs/own', 'heirs/first', 'heirs/1');
    const Shop = createShop();
    instrumentModule(Shop, config);
    expect(await serve(Shop, paths)).toEqual([
      ...['me', 403, 400, 'user2', '/visits 1', '/visits 2'],
      ...['own', 'first', 'any'],
    ]);
    expect(heads()).toEqual([
      ...['Users.find', 'Names.of'],
      ...['Visits.show', 'Visit.describe', 'Visits.show', 'Visit.describe'],
      ...['Heirs.own', ...inherited],
    ]);
  });

  test('forwardRef, cycles and useClass are followed, and values and factories are not', async () => {
    const [First, Second, Chosen, Value, Made] = 'First Second Chosen Value Made'
      .split(' ')
      .map(service);
    @Module({ imports: [forwardRef(() => Right)], providers: [First] })
    class Left {}
    @Module({
      imports: [forwardRef(() => Left)],
      providers: [
        Second,
        { provide: 'chosen', useClass: Chosen },
        { provide: 'alias', useExisting: Second },
        { provide: 'value', useValue: new Value() },
        { provide: 'made', useFactory: () => new Made() },
      ],
    })
    class Right {}
    const undo = instrumentModule(Left);
    const instances = await resolve(Left, First, 'alias', 'chosen', 'value', 'made');
    runAll(instances);
    undo();
    runAll(instances);
    expect(heads()).toEqual(['First.run', 'Second.run', 'Chosen.run']);
  });

  describe.each([
    ['a dynamic module', (module: object) => module],
    ['a promised dynamic module', (module: object) => Promise.resolve(module)],
    ['a dynamic module behind forwardRef', (module: object) => forwardRef(() => module)],
  ])('%s', (_, asImport) => {
    test.each([false, true])('is followed only if listed: %s', async (isListed) => {
      const [Own, Fixed, Added] = ['Own', 'Fixed', 'Added'].map(service);
      @Module({ providers: [Fixed] })
      class Feature {}
      @Module({
        imports: [asImport({ module: Feature, providers: [Added] }) as any],
        providers: [Own],
      })
      class App {}
      instrumentModule(isListed ? [App, Feature] : App);
      runAll(await resolve(App, Own, Fixed, Added));
      expect(heads()).toEqual(['Own.run', ...(isListed ? ['Fixed.run', 'Added.run'] : [])]);
    });
  });

  test('what is not a module gets a TypeError', () => {
    @Injectable()
    class Provider {}
    for (const target of [Provider, [], {}, undefined] as any[]) {
      expect(() => instrumentModule(target)).toThrow(TypeError);
      expect(() => instrumentModule(target)).toThrow(/takes a NestJS module/);
    }
  });
});

test('ConfigService is never logged, however it is provided', async () => {
  class Settings extends ConfigService {}
  @nest11.common.Module({
    imports: [ConfigModule.forRoot({ ignoreEnvFile: true }), ConfigModule],
    providers: [ConfigService, Settings],
  })
  class App {}
  instrumentModule([App, ConfigModule], { inherited: true });
  const app = await nest11.core.NestFactory.createApplicationContext(App, { logger: false });
  for (const token of [ConfigService, Settings]) expect(app.get(token).get('X', 'y')).toBe('y');
  await app.close();
  expect(lines).toEqual([]);
});

test("NestJS's own classes are not logged, even as providers or ancestors", () => {
  const { stdout, stderr } = runScript(`
    const { ConsoleLogger, Logger, Module, ValidationPipe } = require('@nestjs/common');
    const { instrumentModule } = require('callscribe/nest');
    class Strict extends ValidationPipe { own() { return this.toEmptyIfNil(null); } }
    class App {}
    Module({ providers: [Logger, ConsoleLogger, Strict, { provide: 'pipe', useClass: ValidationPipe }] })(App);
    instrumentModule(App, { inherited: true, include: { done: false } });
    new Strict().own();
    new ValidationPipe().toEmptyIfNil(null);
    new ConsoleLogger().isLevelEnabled('log');
  `);
  expect([stdout, stderr]).toEqual(['Strict.own. Args: [].\n', '']);
});
