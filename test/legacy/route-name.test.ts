import { Controller, RequestMapping, RequestMethod } from '@nestjs/common';
import { Log, LogClass } from 'callscribe';
import { routeName } from 'callscribe/nest';
import { heads } from '../support/capture';

const METHODS = Object.entries(RequestMethod).filter(([, value]) => typeof value === 'number');

test.each(METHODS)('routeName knows %s', (name, method) => {
  @Controller('users')
  @LogClass({ name: routeName, include: { construct: false, done: false } })
  class Users {
    @RequestMapping({ path: ':id', method: method as RequestMethod }) @Log() handle() {}
  }
  new Users().handle();
  expect(heads()).toEqual([`${name} /users/:id (Users.handle)`]);
});
