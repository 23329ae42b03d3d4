import { Log, LogClass, setConfig } from 'callscribe';
import { IsEmail, validateSync } from 'class-validator';
import { Container, inject, injectable, injectFromBase, postConstruct } from 'inversify';
import { heads, lines, pair } from '../support/capture';

@injectable()
class Clock {
  now = 5;
}

describe.each([
  ['outermost', (other: any) => [LogClass(), other]],
  ['nearest', (other: any) => [other, LogClass()]],
])('with @LogClass %s', (_, order) => {
  const both = (other: unknown) => (target: any) => Reflect.decorate(order(other), target) as any;

  test('inversify injects by type, token and property', () => {
    @both(injectable('Singleton'))
    class Report {
      @inject('unit') unit!: string;
      constructor(
        private clock: Clock,
        @inject('title') private title: string,
      ) {}
      @postConstruct() @Log() init() {}
      @Log() render() {
        return `${this.title} ${this.clock.now}${this.unit}`;
      }
    }
    const container = new Container();
    container.bind(Clock).toSelf();
    container.bind('title').toConstantValue('Uptime');
    container.bind('unit').toConstantValue('s');
    container.bind(Report).toSelf();
    expect(container.get(Report).render()).toBe('Uptime 5s');
    expect(container.get(Report)).toBe(container.get(Report));
    expect(lines[0]).toBe('Report.construct. Args: [Clock {"now":5}, Uptime].');
    expect(heads().slice(1)).toEqual([...pair('Report.init'), ...pair('Report.render')]);
  });

  test('class-validator still checks', () => {
    @both((target: unknown) => target)
    class SignUp {
      @IsEmail() email = 'not an address';
    }
    expect(validateSync(new SignUp()).map(({ property }) => property)).toEqual(['email']);
  });
});

test('inversify injects from a logged base class', () => {
  @injectable()
  @LogClass()
  class Base {
    @inject('unit') unit!: string;
  }
  @injectable()
  @LogClass()
  @injectFromBase()
  class Child extends Base {}
  const container = new Container();
  container.bind('unit').toConstantValue('s');
  container.bind(Child).toSelf();
  expect(container.get(Child).unit).toBe('s');
});

test('a decorator that turns a method into a binding getter works in either order', () => {
  setConfig({ include: { construct: false } });
  const Bind = (_target: object, key: string, { value: method }: PropertyDescriptor): any => ({
    configurable: true,
    get() {
      const value = method.bind(this);
      Object.defineProperty(this, key, { value, configurable: true });
      return value;
    },
  });
  @LogClass()
  class Button {
    label = 'ok';
    @Bind @Log() click(token: string) {
      return this.label;
    }
    @Log() @Bind hover(token: string) {
      return this.label;
    }
  }
  const button = new Button();
  const { click, hover } = button;
  expect([click('t'), hover('t'), button.click === click]).toEqual(['ok', 'ok', true]);
  expect(heads()).toEqual([...pair('Button.click'), ...pair('Button.hover')]);
  expect(lines[2]).toBe('Button.hover. Args: [[REDACTED]].');
});
