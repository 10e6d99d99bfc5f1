import type { Expression, SqlBool } from 'kysely';
import { sql } from 'kysely';
import { type Campaign, campaignStatus } from '../../events/commerce/campaign.js';
import type { Db } from '../../projections/tables.js';
import type { ReadContext } from '../context.js';
import { anyOf, contains } from '../filters.js';
import { byText, defineList, type ListQuery, type Page } from '../list.js';

export const campaignList = defineList({
  table: 'campaigns',
  filters: { subject: contains('subject'), status: anyOf('status', campaignStatus) },
  sorts: { subject: byText('subject') },
});

export function listCampaigns({ db }: ReadContext, storeId: string, query: ListQuery): Promise<Page<Campaign>> {
  return campaignList.page(db.selectFrom('campaigns').selectAll().where('store_id', '=', storeId), query);
}

export async function campaignsUnderWay({ db }: ReadContext): Promise<string[]> {
  const rows = await db.selectFrom('campaigns').select('id').where('status', '=', 'sending').execute();
  return rows.map((row) => row.id);
}

const inAudience = (storeId: string | null): Expression<SqlBool> =>
  sql`store_id = ${storeId} and deletion_id is null and marketing_consent and is_email_verified and is_active`;

export async function countAudience({ db }: ReadContext, storeId: string): Promise<number> {
  const counted = db.selectFrom('customers').select(db.fn.countAll<number>().as('count'));
  return (await counted.where(inAudience(storeId)).executeTakeFirstOrThrow()).count;
}

export async function audienceIds(db: Db, storeId: string | null): Promise<string[]> {
  const rows = await db.selectFrom('customers').select('id').where(inAudience(storeId)).execute();
  return rows.map((row) => row.id);
}

/** How far one handler has come with one event. */
export function deliveryProgress(
  { db }: ReadContext,
  eventId: string,
  handler: string,
): Promise<{ pending: number; sent: number }> {
  return db
    .selectFrom('deliveries')
    .select([
      sql<number>`count(*) filter (where status = 'pending')`.as('pending'),
      sql<number>`count(*) filter (where status = 'sent')`.as('sent'),
    ])
    .where('event_id', '=', eventId)
    .where('handler', '=', handler)
    .executeTakeFirstOrThrow();
}
