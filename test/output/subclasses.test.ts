import { ClassLoggerFormatterService, logObject } from 'callscribe';
import { lines, printed } from '../support/capture';

class User {
  id = 1;
  email = 'ada@example.com';
}

test('an object that a subclass calls plain keeps its toJSON and its kind', () => {
  class Account {
    id = 1;
    pin = '4711';
    toJSON() {
      return { id: this.id };
    }
  }
  const formatter = new (class extends ClassLoggerFormatterService {
    protected override isPlainObjectOrArray() {
      return true;
    }
  })();
  expect(printed([new Account(), Buffer.from('hi'), new User()], { formatter })).toBe(
    '[Account {"id":1}, [Buffer length 2], {"id":1,"email":"ada@example.com"}]',
  );
});

test("a Map's keys go through the subclass", () => {
  const formatter = new (class extends ClassLoggerFormatterService {
    protected override complexObjectToString(object: object) {
      return object instanceof User ? `user ${object.id}` : super.complexObjectToString(object);
    }
  })();
  expect(printed(new Map([[new User(), 1]]), { formatter })).toBe('Map {"user 1":1}');
});

test('an error that is printed as an instance shows its own properties alone', () => {
  const formatter = new (class extends ClassLoggerFormatterService {
    protected override errorToString(error: Error) {
      return this.complexObjectToString(error);
    }
  })();
  const error = Object.assign(new Error('no'), { code: 'E' });
  expect(printed(error, { formatter })).toBe('Error {"code":"E"}');
});

test('a subclass that prints the instance itself gets the properties of a service', () => {
  class Service {
    options = { banner: 'x'.repeat(600), onError() {} };
    run() {}
  }
  const formatter = new (class extends ClassLoggerFormatterService {
    protected override classInstance({ classInstance }: { classInstance?: unknown }) {
      return ` on ${this.valueToString(classInstance)}`;
    }
  })();
  logObject(new Service(), { formatter, include: { classInstance: true } }).run();
  expect(lines[0]).toContain(' on Service {"options":{"banner":"xxx');
  expect(printed(new Service())).toBe('[Service]');
});
