import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, type Plan, timed, type Work } from '../measure.js';
import type { Result } from '../results.js';
import { creating, importProducts, openShop } from '../shop.js';
import { type Lab, openSite } from '../site.js';

/** Times `work`, and the slowest of the writes that `bystander` makes meanwhile, one every 20 ms. */
async function beside(bystander: Work, work: () => Promise<unknown>): Promise<{ took: number; wait: number }> {
  let isDone = false;
  const timing = timed(work).finally(() => {
    isDone = true;
  });
  async function slowestWrite(): Promise<number> {
    let slowest = 0;
    for (; !isDone; await sleep(20)) slowest = Math.max(slowest, await timed(() => bystander(0)));
    return slowest;
  }
  const [took, wait] = await Promise.all([timing, slowestWrite()]);
  return { took, wait };
}

/** Deleting and restoring a large store, against one UPDATE of its products in the baseline's table. */
export async function* cascade(lab: Lab, plan: Plan): AsyncGenerator<Result> {
  const site = await openSite(lab);
  try {
    const shop = await openShop(site);
    await importProducts(shop, plan.rows);
    const bystander = creating((await openShop(site)).owner);
    await site.startBaseline();

    const steps = [
      { name: 'Delete', method: 'DELETE', path: '', marks: `'${shop.id}', now(), '${shop.id}'` },
      { name: 'Restore', method: 'PUT', path: '/restore?cascade=true', marks: 'null, null, null' },
    ].map((step) => ({ ...step, ours: [] as number[], plain: [] as number[], waits: [] as number[] }));

    for (let round = 0; round < plan.rounds; round++) {
      for (const { method, path, marks, ours, plain, waits } of steps) {
        await site.sql('vacuum analyze');
        const { took, wait } = await beside(bystander, async () => {
          const { affected } = await site.admin.send(method, `/admin/stores/${shop.id}${path}`);
          assert.equal(affected.products, plan.rows);
        });
        ours.push(took);
        waits.push(wait);
        const update = `update baseline.products set (deletion_id, deleted_at, deleted_by) = (${marks}) where store_id = '${shop.id}'`;
        plain.push(await timed(async () => assert.equal((await site.sql(update)).rowCount, plan.rows)));
      }
    }
    for (const { name, ours, plain, waits } of steps) {
      const work = `${name} a store of ${plan.rows.toLocaleString('en')} products`;
      yield { work, unit: 'ms', measured: median(ours), against: median(plain), atMost: 2 };
      yield { work: `${name}: longest wait of another store's write`, unit: 'ms', measured: median(waits) };
    }
  } finally {
    await site.close();
  }
}
