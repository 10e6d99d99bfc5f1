import { median, type Plan, timed } from '../measure.js';
import type { Result } from '../results.js';
import { importProducts, openShop, productIds, updating } from '../shop.js';
import { type Lab, openSite } from '../site.js';

const SHORT = 10;
const SAMPLES = 50;

/** One command at a time, in turns on one long stream and on short ones, each of which is used once. */
export async function* stream(lab: Lab, plan: Plan): AsyncGenerator<Result> {
  const site = await openSite(lab);
  try {
    const shop = await openShop(site);
    await importProducts(shop, SAMPLES * plan.rounds + 1);
    const [long, ...shorts] = (await productIds(shop)).map((id) => updating(shop.owner, [id]));
    if (!long) throw new Error('The import made no product');

    const length = plan.rows / 10;
    for (let events = 1; events < length; events++) await long(0);
    for (let events = 1; events < SHORT; events++) await Promise.all(shorts.map((short) => short(0)));

    const onLong: number[] = [];
    const onShort: number[] = [];
    for (const short of shorts) {
      onLong.push(await timed(() => long(0)));
      onShort.push(await timed(() => short(0)));
    }
    const work = `A command on a stream of ${length.toLocaleString('en')} events, against ${SHORT}`;
    yield { work, unit: 'ms', measured: median(onLong), against: median(onShort), atMost: 1.5 };
  } finally {
    await site.close();
  }
}
