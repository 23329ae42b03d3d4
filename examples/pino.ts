// Structured records through pino, with a child logger for each instance.
import { Log, LogClass, setConfig } from 'callscribe';
import pino from 'pino';

const logger = pino();

class NotFound extends Error {}

setConfig({
  logger,
  include: { start: false, construct: false },
  errorLevel: (error) => (error instanceof NotFound ? 'info' : 'error'),
});

@LogClass({ logger: (accounts: Accounts) => accounts.logger })
class Accounts {
  readonly logger: pino.Logger;

  constructor(tenant: string) {
    this.logger = logger.child({ tenant });
  }

  @Log()
  login(user: string, password: string): { user: string; token: string } {
    if (user !== 'ada' || !password) throw new NotFound(`no user ${user}`);
    return { user, token: 'not-a-real-token' };
  }

  // Below pino's level, so its argument is never read.
  @Log({ level: 'debug' })
  count(users: string[]): number {
    return users.length;
  }
}

const accounts = new Accounts('acme');
accounts.login('ada', 'hunter2');
accounts.count(['ada']);
try {
  accounts.login('bob', 'hunter2');
} catch {
  // Logged already.
}
