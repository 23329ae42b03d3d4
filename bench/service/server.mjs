// The shop as a NestJS app. It sends its port to the parent, and answers each message with its counts.
import { AsyncLocalStorage } from 'node:async_hooks';
import { contenderName, isFloor, scenario } from '../cell.mjs';
import { setUpCallscribe } from '../contenders.cjs';
import { DEPENDENCIES, OrderController, OrderService } from '../fixtures/shop.cjs';
import { fromRoot } from '../library.cjs';
import { written } from '../sink.cjs';

process.on('disconnect', () => process.exit());

const { Controller, Dependencies, Get, Module, Param } = fromRoot('@nestjs/common');
const { NestFactory } = fromRoot('@nestjs/core');

class AppModule {}

const { prototype } = OrderController;
Param('id')(prototype, 'show', 0);
Get(':id')(prototype, 'show', Object.getOwnPropertyDescriptor(prototype, 'show'));
Controller('orders')(OrderController);
Dependencies(OrderService)(OrderController);
Dependencies(...DEPENDENCIES)(OrderService);
Module({ controllers: [OrderController], providers: [OrderService, ...DEPENDENCIES] })(AppModule);

if (!isFloor) {
  const { instrumentModule, routeName } = fromRoot('callscribe/nest');
  setUpCallscribe(scenario.options).setConfig({ name: routeName });
  instrumentModule(AppModule);
}

const app = await NestFactory.create(AppModule, { logger: false });
if (!isFloor) app.use(fromRoot('callscribe/node').traceMiddleware());
if (contenderName === 'AsyncLocalStorage') {
  const storage = new AsyncLocalStorage();
  app.use((_request, _response, next) => storage.run({}, next));
}
await app.listen(0, '127.0.0.1');

process.on('message', () => {
  process.send({ lines: written.lines, loop: performance.eventLoopUtilization() });
});
process.send(app.getHttpServer().address().port);
