import { Agent, get } from 'node:http';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Controller, Get, Injectable, Module, Param } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Log, LogClass, setConfig } from 'callscribe';
import { routeName } from 'callscribe/nest';
import { enableContext, traceMiddleware, withContext } from 'callscribe/node';
import { captureRecords, delay } from '../support/capture';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

const REQUESTS = 1000;
const perRequest: WeakRef<object>[] = [];
let releaseAll: () => void;
const allArrived = new Promise<void>((resolve) => (releaseAll = resolve));

@Injectable()
@LogClass()
class Users {
  @Log() async load(query: { id: string }) {
    await delay(Number(query.id) % 7);
    return query.id;
  }
}

@Controller('users')
@LogClass()
class UserController {
  constructor(private users: Users) {}
  @Get(':id') @Log() async find(@Param('id') id: string) {
    const query = { id };
    if (perRequest.push(new WeakRef(query)) === REQUESTS) releaseAll();
    await allArrived;
    return withContext({ query }, () => this.users.load(query));
  }
}

@Module({ controllers: [UserController], providers: [Users] })
class App {}

test('1,000 concurrent requests keep their own ids and parents, and leave nothing behind', async () => {
  const turnOff = enableContext();
  const records = captureRecords();
  setConfig({ name: routeName, include: { construct: false } });
  const app = await NestFactory.create(App, { logger: false });
  app.use(traceMiddleware());
  await app.init();
  await new Promise((resolve) => app.getHttpServer().listen(0, '127.0.0.1', 2048, resolve));
  const { port } = app.getHttpServer().address();
  const agent = new Agent({ keepAlive: false });
  try {
    const ids = Array.from({ length: REQUESTS }, (_, index) => `${index}`);
    const request = (id: string) =>
      new Promise((resolve, reject) => {
        const options = { agent, headers: { 'x-request-id': id } };
        get(`http://127.0.0.1:${port}/users/${id}`, options, async (response) =>
          resolve(String(await response.toArray())),
        ).on('error', reject);
      });
    expect(await Promise.all(ids.map(request))).toEqual(ids);

    expect(records).toHaveLength(4 * REQUESTS);
    expect(new Set(records.map(({ trace_id }) => trace_id)).size).toBe(REQUESTS);
    for (const id of ids) {
      const own = records.filter(({ requestId }) => requestId === id);
      const { callId, trace_id } = own[0];
      const outer = {
        call: 'GET /users/:id (UserController.find)',
        args: { id },
        callId,
        depth: 0,
        trace_id,
      };
      const inner = {
        call: 'Users.load',
        args: { query: { id } },
        parentId: callId,
        depth: 1,
        trace_id,
      };
      expect(own).toMatchObject([outer, inner, inner, outer]);
    }

    await delay(100);
    collectGarbage();
    expect(perRequest.filter((reference) => reference.deref())).toHaveLength(0);
  } finally {
    turnOff();
    await app.close();
  }
});
