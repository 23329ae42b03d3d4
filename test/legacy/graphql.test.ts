import { Injectable, Module, UseGuards } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  AbstractGraphQLDriver,
  Args,
  Field,
  GraphQLModule,
  GraphQLSchemaHost,
  ObjectType,
  Parent,
  Query,
  ResolveField,
  Resolver,
  TypeMetadataStorage,
} from '@nestjs/graphql';
import { Log, LogClass, setConfig } from 'callscribe';
import { instrumentModule } from 'callscribe/nest';
import { graphql } from 'graphql';
import { heads, lines } from '../support/capture';

class ServerlessDriver extends AbstractGraphQLDriver {
  async start() {}
  async stop() {}
}

@Injectable()
class Names {
  of(id: string) {
    return `user${id}`;
  }
}

const deny = { canActivate: () => false };

function createApp(order: (resolver: any) => any[]) {
  const both = (other: unknown) => (target: any) => Reflect.decorate(order(other), target) as any;
  @ObjectType()
  class User {
    @Field() id!: string;
  }
  @both(Resolver(() => User))
  class Users {
    constructor(private names: Names) {}
    @Query(() => String) @Log() hi() {
      return 'hi';
    }
    @Log() @Query(() => User) user(@Args('id') id: string) {
      return { id };
    }
    @ResolveField(() => String) @Log() name(@Parent() { id }: User) {
      return this.names.of(id);
    }
    @Query(() => String, { nullable: true }) @UseGuards(deny) @Log() guarded() {
      return 'open';
    }
  }
  @Resolver({ isAbstract: true } as any)
  abstract class Versioned {
    @Query(() => String) @Log() version() {
      return 'v1';
    }
  }
  @both(Resolver())
  class Status extends Versioned {}
  @Module({
    imports: [GraphQLModule.forRoot({ driver: ServerlessDriver, autoSchemaFile: true })],
    providers: [Users, Status, Names],
  })
  class App {}
  return App;
}

async function ask(App: any) {
  setConfig({ include: { done: false } });
  const app = await NestFactory.create(App, { logger: false, abortOnError: false });
  try {
    await app.init();
    const { schema } = app.get(GraphQLSchemaHost);
    const source = '{ hi user(id: "7") { name } guarded version }';
    const { data, errors } = await graphql({ schema, source, contextValue: {} });
    expect(data).toEqual({ hi: 'hi', user: { name: 'user7' }, guarded: null, version: 'v1' });
    expect(errors!.map(({ message }) => message)).toEqual(['Forbidden resource']);
  } finally {
    await app.close();
  }
}

const RESOLVER_LINES = ['Status.version', 'Users.hi', 'Users.name', 'Users.user'];

afterEach(() => TypeMetadataStorage.clear());

test.each([
  ['outermost', (resolver: any) => [LogClass(), resolver]],
  ['nearest', (resolver: any) => [resolver, LogClass()]],
])('a resolver with @LogClass %s boots, answers and logs', async (_, order) => {
  await ask(createApp(order));
  expect(heads().sort()).toEqual(RESOLVER_LINES);
  expect(lines).toContain('Users.user. Args: [7].');
});

test('instrumentModule logs resolvers and what they call', async () => {
  const App = createApp((resolver) => [resolver]);
  const undo = instrumentModule(App);
  await ask(App);
  undo();
  expect(heads().sort()).toEqual(['Names.of', ...RESOLVER_LINES]);
});
