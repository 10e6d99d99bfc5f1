import { sql } from 'kysely';
import { type Platform, platform } from '../../events/tenancy/platform.js';
import * as input from '../../text/inputs.js';
import type { ReadContext } from '../context.js';
import { contains, type Filter } from '../filters.js';
import { byText, defineList, type ListQuery, type Page } from '../list.js';
import type { PlatformScope } from './platform-scope.js';

/** The `platform_id` filter of whatever has `platform_ids`. */
export const inPlatform: Filter<string> = { schema: input.id, where: (id) => sql`${id} = any(platform_ids)` };

export const platformList = defineList({
  table: 'platforms',
  trash: true,
  filters: { code: contains('code'), name: contains('name') },
  sorts: { code: byText('code'), name: byText('name') },
});

export function listPlatforms({ db }: ReadContext, scope: PlatformScope, query: ListQuery): Promise<Page<Platform>> {
  const all = db.selectFrom('platforms').selectAll();
  return platformList.page(scope ? all.where(sql<boolean>`id = any(${scope})`) : all, query);
}

/** Those of the ids that name live platforms. */
export async function livePlatformIds(ctx: ReadContext, ids: string[]): Promise<string[]> {
  const found = await Promise.all(ids.map((id) => ctx.rows.findLive(platform, id)));
  return ids.filter((_, index) => found[index]);
}

export async function countStoresIn({ db }: ReadContext, platformId: string): Promise<number> {
  const { count } = await db
    .selectFrom('stores')
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .where(inPlatform.where(platformId))
    .where('deletion_id', 'is', null)
    .executeTakeFirstOrThrow();
  return count;
}
