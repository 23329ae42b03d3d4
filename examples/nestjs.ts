// A NestJS app that logs through its own Logger, with route names and a request id.
import { Controller, Get, Injectable, Logger, Module, Param } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Log, LogClass, setConfig } from 'callscribe';
import { routeName } from 'callscribe/nest';
import { enableContext, traceMiddleware } from 'callscribe/node';

@Injectable()
@LogClass({ methods: 'all' })
class UserService {
  async find(id: string): Promise<object> {
    return { id, name: 'ada' };
  }
}

@Controller('users')
@LogClass()
class UserController {
  constructor(private readonly users: UserService) {}

  @Get(':id')
  @Log()
  find(@Param('id') id: string): Promise<object> {
    return this.users.find(id);
  }
}

@Module({ controllers: [UserController], providers: [UserService] })
class AppModule {}

async function main(): Promise<void> {
  setConfig({ logger: new Logger(), name: routeName, include: { construct: false } });
  enableContext();

  const app = await NestFactory.create(AppModule);
  app.use(traceMiddleware());
  await app.listen(0, '127.0.0.1');

  await fetch(`${await app.getUrl()}/users/7`, { headers: { 'x-request-id': 'req-1' } });
  await app.close();
}

void main();
