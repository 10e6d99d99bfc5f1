import { sql } from 'kysely';
import { notFound } from '../../errors/api-error.js';
import type { LoyaltyCard } from '../../events/commerce/loyalty-card.js';
import type { LoyaltyProgram } from '../../events/commerce/loyalty-program.js';
import type { ReadContext } from '../context.js';
import { hasId } from '../filters.js';
import { byValue, defineList, type ListQuery, type Page } from '../list.js';

export const cardList = defineList({
  table: 'loyalty_cards',
  trash: true,
  filters: { customer_id: hasId('customer_id') },
  sorts: { points: byValue('points') },
});

export function listCards({ db }: ReadContext, storeId: string, query: ListQuery): Promise<Page<LoyaltyCard>> {
  return cardList.page(db.selectFrom('loyalty_cards').selectAll().where('store_id', '=', storeId), query);
}

export function findCard({ db }: ReadContext, customerId: string): Promise<LoyaltyCard | undefined> {
  const live = db.selectFrom('loyalty_cards').selectAll().where('deletion_id', 'is', null);
  return live.where('customer_id', '=', customerId).executeTakeFirst();
}

/** The merchant's live program, or 404. With `orDeleted`, the one that was deleted last will do. */
export async function getProgram({ db }: ReadContext, merchantId: string, orDeleted = false): Promise<LoyaltyProgram> {
  const own = db.selectFrom('loyalty_programs').selectAll().where('merchant_id', '=', merchantId);
  const program = await own.orderBy(sql`deleted_at desc nulls first`).executeTakeFirst();
  if (!program || (program.deletion_id && !orDeleted)) throw notFound('loyalty_program');
  return program;
}

/** The program that a restore is about, whose path names none: the one that `deletionId` took, or that was deleted last. */
export function findProgramToRestore(
  { db }: ReadContext,
  merchantId: string,
  deletionId: string | null = null,
): Promise<LoyaltyProgram | undefined> {
  return db
    .selectFrom('loyalty_programs')
    .selectAll()
    .where('merchant_id', '=', merchantId)
    .orderBy(
      sql`exists (select from marks where entity_id = loyalty_programs.id and marks.deletion_id = ${deletionId}) desc`,
    )
    .orderBy(
      sql`(select max(position) from marks where entity_id = loyalty_programs.id and not restored) desc nulls last`,
    )
    .executeTakeFirst();
}
