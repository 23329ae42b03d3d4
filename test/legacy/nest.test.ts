import {
  Body,
  Controller,
  Get,
  Inject,
  Injectable,
  Module,
  Param,
  ParseIntPipe,
  Post,
  UseGuards,
  type INestApplication,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Log, LogClass, LogMethod, setConfig } from 'callscribe';
import { routeName } from 'callscribe/nest';
import { heads, lines } from '../support/capture';

class Deny {
  canActivate() {
    return false;
  }
}

@Injectable()
@LogClass()
class Names {
  constructor(@Inject('PREFIX') private prefix: string) {}
  @Log() of(id: number) {
    return `${this.prefix}${id + 1}`;
  }
}

@LogClass()
@Injectable()
class Users {
  constructor(private names: Names) {}
  @Log() find(id: number) {
    return this.names.of(id);
  }
}

function userController(path: string, classOrder: (path: string) => ClassDecorator[]) {
  const decorate = (target: any) => Reflect.decorate(classOrder(path), target) as any;
  @decorate
  class UserController {
    constructor(private users: Users) {}
    @Get('me') me() {
      return 'me';
    }
    @Get('outer') @UseGuards(Deny) @Log() outer() {}
    @Log() @Get('inner') @UseGuards(Deny) inner() {}
    @Get('wrapped-outer') @UseGuards(Deny) @LogMethod() wrappedOuter() {}
    @LogMethod() @Get('wrapped-inner') @UseGuards(Deny) wrappedInner() {}
    @Log() @Get(':id') find(@Param('id', ParseIntPipe) id: number) {
      return this.users.find(id);
    }
    @Post() @Log() create(@Body() body: object) {
      return body;
    }
  }
  return UserController;
}

@UseGuards(Deny)
@Controller('admin-a')
@LogClass()
class AdminA {
  @Get() @Log() list() {}
}

@LogClass()
@UseGuards(Deny)
@Controller('admin-b')
class AdminB {
  @Get() @Log() list() {}
}

class Routes {
  @Get('me') me() {
    return 'me';
  }
  @Get('guarded') @UseGuards(Deny) @Log() guarded() {}
  @Get(':id') @Log() find() {
    return 'any';
  }
}

@Controller('inherited')
@LogClass()
class Inherited extends Routes {}

@LogClass()
class LoggedBase {}

@Controller('undecorated')
class Undecorated extends LoggedBase {
  @Get('me') me() {
    return 'me';
  }
  @Get('guarded') @UseGuards(Deny) @Log() guarded() {}
  @Get(':id') @Log() find() {
    return 'any';
  }
}

@Module({
  controllers: [
    userController('a', (path) => [Controller(path), LogClass()]),
    userController('b', (path) => [LogClass(), Controller(path)]),
    AdminA,
    AdminB,
    Inherited,
    Undecorated,
  ],
  providers: [Names, Users, { provide: 'PREFIX', useValue: 'user' }],
})
class App {}

let app: INestApplication;
let url: string;
beforeAll(async () => {
  setConfig({ enabled: false });
  app = await NestFactory.create(App, { logger: false, abortOnError: false });
  await app.listen(0, '127.0.0.1');
  url = await app.getUrl();
});
afterAll(() => app.close());

async function get(path: string) {
  const response = await fetch(`${url}/${path}`);
  return [response.status, await response.text()];
}

test.each(['a', 'b'])('routes, pipes and injection work in order %s', async (order) => {
  expect(await get(`${order}/1`)).toEqual([200, 'user2']);
  expect(heads().slice(0, 3)).toEqual(['UserController.find', 'Users.find', 'Names.of']);
  const response = await fetch(`${url}/${order}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{"password":"pw"}',
  });
  expect([response.status, await response.json()]).toEqual([201, { password: 'pw' }]);
  expect(lines.at(-2)).toBe('UserController.create. Args: [{"password":"[REDACTED]"}].');
});

test.each([
  ...['a', 'b'].flatMap((order) =>
    ['outer', 'inner', 'wrapped-outer', 'wrapped-inner'].map((path) => `${order}/${path}`),
  ),
  'admin-a',
  'admin-b',
  'inherited/guarded',
  'undecorated/guarded',
])('%s is still guarded', async (path) => {
  expect((await get(path))[0]).toBe(403);
  expect(lines).toEqual([]);
});

test.each(['a', 'b', 'inherited', 'undecorated'])('%s keeps its route order', async (path) => {
  expect(await get(`${path}/me`)).toEqual([200, 'me']);
  expect(lines).toEqual([]);
  await get(`${path}/1`);
  expect(lines[0]).toMatch(/\.find\. /);
});

test.each([
  ['a/1', ['GET /a/:id (UserController.find)', 'Users.find', 'Names.of']],
  ['b/1', ['GET /b/:id (UserController.find)', 'Users.find', 'Names.of']],
  ['inherited/1', ['GET /inherited/:id (Inherited.find)']],
])('routeName for %s', async (path, expected) => {
  setConfig({ name: routeName, include: { done: false } });
  await get(path);
  expect(heads()).toEqual(expected);
});
