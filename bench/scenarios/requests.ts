import type { Client } from '../client.js';
import { inTurns, type Plan, type Work } from '../measure.js';
import type { Result } from '../results.js';
import { creating, importProducts, listing, openShop, productIds, updating } from '../shop.js';
import { type Lab, openSite } from '../site.js';

const PRODUCTS = 1000;

/** Everyday requests, on Retrace and on the baseline. */
export async function* requests(lab: Lab, plan: Plan): AsyncGenerator<Result> {
  const site = await openSite(lab);
  try {
    const shop = await openShop(site);
    await importProducts(shop, PRODUCTS);
    const ids = await productIds(shop);
    const baseline = (await site.startBaseline()).as(shop.owner.token ?? '');

    const works: { name: string; on(client: Client): Work; rate: number; p99?: number }[] = [
      { name: 'Filtered page of 25 with its total', on: (client) => listing(client, PRODUCTS), rate: 0.9 },
      { name: 'Update a product', on: (client) => updating(client, ids), rate: 0.7, p99: 2 },
      { name: 'Create a product', on: creating, rate: 0.5, p99: 2 },
    ];
    for (const { name, on, rate, p99 } of works) {
      const [ours, plain] = await inTurns(plan, [on(shop.owner), on(baseline)]);
      yield { work: name, unit: '/s', measured: ours.rate, against: plain.rate, atLeast: rate };
      yield { work: `${name}, p99`, unit: 'ms', measured: ours.p99, against: plain.p99, atMost: p99 };
    }
  } finally {
    await site.close();
  }
}
