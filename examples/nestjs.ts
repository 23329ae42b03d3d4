// One line logs a whole NestJS app, through its own Logger, with route names and a request id.
import { Controller, Get, Injectable, Logger, Module, Param } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { setConfig } from 'callscribe';
import { instrumentModule, routeName } from 'callscribe/nest';
import { enableContext, traceMiddleware } from 'callscribe/node';

@Injectable()
class UserService {
  async find(id: string): Promise<object> {
    return { id, name: 'ada' };
  }
}

@Controller('users')
class UserController {
  constructor(private readonly users: UserService) {}

  @Get(':id')
  find(@Param('id') id: string): Promise<object> {
    return this.users.find(id);
  }
}

@Module({ controllers: [UserController], providers: [UserService] })
class AppModule {}

async function main(): Promise<void> {
  setConfig({ logger: new Logger(), name: routeName });
  enableContext();
  instrumentModule(AppModule);

  const app = await NestFactory.create(AppModule);
  app.use(traceMiddleware());
  await app.listen(0, '127.0.0.1');

  await fetch(`${await app.getUrl()}/users/7`, { headers: { 'x-request-id': 'req-1' } });
  await app.close();
}

void main();
