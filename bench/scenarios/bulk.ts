import { load, median, type Plan, timed } from '../measure.js';
import type { Result } from '../results.js';
import { creating, importProducts, openShop, productTable } from '../shop.js';
import { type Lab, openSite, type Site } from '../site.js';

export async function eventCount(site: Site): Promise<number> {
  return Number((await site.sql('select max(position) from chain')).rows[0].max);
}

/** An import from its upload to its end, and `retrace rebuild` from its start to its exit. */
export async function* bulk(lab: Lab, plan: Plan): AsyncGenerator<Result> {
  const site = await openSite(lab);
  try {
    const { owner } = await openShop(site);
    const insert = creating((await site.startBaseline()).as(owner.token ?? ''));
    await load(insert, plan.seconds / 2);

    const table = productTable(plan.rows);
    const rates: Record<'inserts' | 'imports' | 'rebuilds', number[]> = { inserts: [], imports: [], rebuilds: [] };
    for (let round = 0; round < plan.rounds; round++) {
      const shop = await openShop(site);
      rates.inserts.push((await load(insert, plan.seconds)).rate);
      rates.imports.push((plan.rows * 1000) / (await timed(() => importProducts(shop, plan.rows, table))));
      rates.rebuilds.push(((await eventCount(site)) * 1000) / (await timed(() => site.run('rebuild'))));
    }
    const against = median(rates.inserts);
    yield { work: 'Import: rows, against inserts', unit: '/s', measured: median(rates.imports), against, atLeast: 3 };
    yield {
      work: 'Rebuild: events, against inserts',
      unit: '/s',
      measured: median(rates.rebuilds),
      against,
      atLeast: 10,
    };
  } finally {
    await site.close();
  }
}
