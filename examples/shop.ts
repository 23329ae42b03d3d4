// Three services with sync, async and failing calls: first as lines, then as a call tree.
import { setTimeout as delay } from 'node:timers/promises';
import { Log, LogClass, setConfig, TreeFormatter } from 'callscribe';
import { enableContext, scopedLog } from 'callscribe/node';

interface Card {
  holder: string;
  cardNumber: string;
}

class StockError extends Error {
  code = 'OUT_OF_STOCK';
}

@LogClass()
class Stock {
  #left = new Map([
    ['apple', 9],
    ['pear', 0],
  ]);

  @Log()
  reserve(item: string, count: number): number {
    const left = (this.#left.get(item) ?? 0) - count;
    if (left < 0) throw new StockError(`no ${item} left`);
    if (left < 5) scopedLog.warn('running low', { item, left });
    this.#left.set(item, left);
    return left;
  }
}

@LogClass()
class Payments {
  #charges = 0;

  constructor(readonly apiKey: string) {}

  @Log()
  async charge(amount: number, card: Card): Promise<string> {
    await this.checkFraud(card.holder);
    await delay(amount * 8);
    return `ch_${++this.#charges}`;
  }

  @Log()
  async checkFraud(holder: string): Promise<boolean> {
    await delay(5);
    return holder === '';
  }
}

@LogClass({ include: { args: { start: true, end: false } } })
class Checkout {
  constructor(
    private readonly stock: Stock,
    private readonly payments: Payments,
  ) {}

  @Log()
  async order(item: string, count: number, card: Card): Promise<{ receipt: string }> {
    this.stock.reserve(item, count);
    return { receipt: await this.payments.charge(count * 1.5, card) };
  }
}

async function main(): Promise<void> {
  // Keeps the sample's error lines short.
  Error.stackTraceLimit = 0;
  const card = { holder: 'ada', cardNumber: '4242424242424242' };

  console.log('Lines, with no configuration:\n');
  const checkout = new Checkout(new Stock(), new Payments('not-a-real-key'));
  const shop = async (count: number): Promise<void> => {
    await checkout.order('apple', count, card);
    await checkout.order('pear', 1, card).catch(() => {});
  };
  await shop(2);

  console.log('\nThe same calls as a tree:\n');
  enableContext();
  setConfig({ formatter: new TreeFormatter(), slowMs: 40 });
  await shop(4);
}

void main();
