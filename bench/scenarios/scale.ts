import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { inTurns, median, type Plan, timed, type Work } from '../measure.js';
import type { Result } from '../results.js';
import { importProducts, listing, openShop, productIds, updating } from '../shop.js';
import { type Lab, openSite, type Site } from '../site.js';
import { eventCount } from './bulk.js';

type Works = Record<'Command' | 'List' | 'History', Work>;

/** Adds stores of one size, and answers the requests to measure on the first. */
async function fill(site: Site, stores: number, products: number): Promise<Works> {
  const first = await openShop(site);
  await importProducts(first, products);
  for (let count = 1; count < stores; count++) await importProducts(await openShop(site), products);
  await site.sql('vacuum analyze');

  const ids = await productIds(first);
  const untouched = ids.splice(ids.length / 2);
  let next = 0;
  return {
    Command: updating(first.owner, ids),
    List: listing(first.owner, products),
    async History() {
      const id = untouched[next++ % untouched.length];
      assert.equal((await site.admin.send('GET', `/audit/entities/product/${id}/history`)).total, 1);
    },
  };
}

/** The highest resident memory that the process has had, which only Linux tells. */
async function peakMegabytes(pid: number): Promise<number> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8').catch(() => '');
  return Number(status.match(/VmHWM:\s*(\d+)/)?.[1]) / 1024;
}

async function rebuildCost(site: Site): Promise<number> {
  return ((await timed(() => site.run('rebuild'))) * 1000) / (await eventCount(site));
}

/** Two installations whose stores are alike, one with ten times as many. */
export async function* scale(lab: Lab, plan: Plan): AsyncGenerator<Result> {
  const small = await openSite(lab);
  const large = await openSite(lab);
  try {
    const onSmall = await fill(small, 10, plan.rows / 10);
    const onLarge = await fill(large, 100, plan.rows / 10);
    const sizes = `at ${(plan.rows * 10).toLocaleString('en')} events, against ${plan.rows.toLocaleString('en')}`;

    for (const name of ['List', 'History', 'Command'] as const) {
      const [grown, before] = await inTurns(plan, [onLarge[name], onSmall[name]]);
      yield { work: `${name} latency ${sizes}`, unit: 'ms', measured: grown.p50, against: before.p50, atMost: 1.3 };
    }
    const memory = await peakMegabytes(large.pid);
    yield { work: 'Peak memory of the larger server, imports included', unit: 'MB', measured: memory, atMost: 250 };

    const grown: number[] = [];
    const before: number[] = [];
    for (let round = 0; round < plan.rounds; round++) {
      grown.push(await rebuildCost(large));
      before.push(await rebuildCost(small));
    }
    yield {
      work: `Rebuild, each event, ${sizes}`,
      unit: 'µs',
      measured: median(grown),
      against: median(before),
      atMost: 1.3,
    };
  } finally {
    await small.close();
    await large.close();
  }
}
