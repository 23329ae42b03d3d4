// One request across two processes. Both logs show the same trace_id.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Log, LogClass, setConfig } from 'callscribe';
import { traceHeaders, withTrace } from 'callscribe/node';

setConfig({ include: { construct: false } });

@LogClass({ fields: { service: 'prices' } })
class Prices {
  @Log()
  lookUp(item: string): number {
    return item.length * 0.5;
  }
}

@LogClass({ fields: { service: 'shop' } })
class Shop {
  constructor(private readonly pricesUrl: string) {}

  @Log()
  async quote(item: string): Promise<string> {
    const response = await fetch(`${this.pricesUrl}/${item}`, { headers: traceHeaders() });
    return `${item}: ${await response.text()}`;
  }
}

function runPrices(): void {
  const prices = new Prices();
  const server = createServer((request, response) =>
    withTrace(request.headers, () => response.end(`${prices.lookUp(request.url!.slice(1))}`)),
  );
  server.listen(0, '127.0.0.1', () => process.send!((server.address() as AddressInfo).port));
  process.on('disconnect', () => process.exit());
}

async function runShop(): Promise<void> {
  const prices = fork(__filename, ['prices']);
  const [port] = await once(prices, 'message');
  const shop = new Shop(`http://127.0.0.1:${port}`);
  await withTrace({ 'x-request-id': 'req-1' }, () => shop.quote('apple'));
  prices.disconnect();
}

if (process.argv[2] === 'prices') runPrices();
else void runShop();
