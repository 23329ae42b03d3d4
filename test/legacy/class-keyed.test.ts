import { Log, LogClass } from 'callscribe';
import { Exclude, Expose, instanceToPlain, plainToInstance, Type } from 'class-transformer';
import { Container, inject, injectable, injectFromBase } from 'inversify';
import { container, singleton } from 'tsyringe';
import { heads, pair } from '../support/capture';

describe.each([
  ['outermost', (other: any) => [LogClass({ inPlace: true }), other]],
  ['nearest', (other: any) => [other, LogClass({ inPlace: true })]],
])('with inPlace %s', (_, order) => {
  const both = (other: unknown) => (target: any) => Reflect.decorate(order(other), target) as any;

  test('a tsyringe singleton stays one', () => {
    @both(singleton())
    class Clock {
      @Log() now() {
        return 5;
      }
    }
    @both(singleton())
    class Report {
      constructor(readonly clock: Clock) {}
    }
    expect(container.resolve(Report).clock).toBe(container.resolve(Clock));
    expect(container.resolve(Clock).now()).toBe(5);
    expect(heads()).toEqual(pair('Clock.now'));
  });

  test('class-transformer hides what @Exclude() hides', () => {
    @both(Exclude())
    class User {
      @Expose() name = 'ada';
      hash = 'h';
      @Expose() @Log() greeting() {
        return `hi ${this.name}`;
      }
    }
    class Team {
      @Type(() => User) lead!: User;
    }
    const team = plainToInstance(Team, { lead: { name: 'bob', hash: 'x' } });
    expect(instanceToPlain(team)).toEqual({ lead: { name: 'bob', greeting: 'hi bob' } });
    expect(heads()).toEqual(pair('User.greeting'));
  });

  test("inversify's @injectFromBase() finds the base", () => {
    @both(injectable())
    class Base {
      @inject('unit') unit!: string;
    }
    @injectable()
    @both(injectFromBase())
    class Child extends Base {}
    const services = new Container();
    services.bind('unit').toConstantValue('s');
    services.bind(Child).toSelf();
    expect(services.get(Child).unit).toBe('s');
  });
});
