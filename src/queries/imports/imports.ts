import { sql } from 'kysely';
import { importStatus, type ProductImport } from '../../events/imports/import.js';
import type { ReadContext } from '../context.js';
import { anyOf, isSet } from '../filters.js';
import { defineList, type ListQuery, type Page } from '../list.js';

export const importList = defineList({
  table: 'imports',
  filters: { status: anyOf('status', importStatus), dry_run: isSet('dry_run') },
});

export function listImports({ db }: ReadContext, storeId: string, query: ListQuery): Promise<Page<ProductImport>> {
  return importList.page(db.selectFrom('imports').selectAll().where('store_id', '=', storeId), query);
}

export function importsUnderWay({ db }: ReadContext): Promise<ProductImport[]> {
  return db.selectFrom('imports').selectAll().where('status', 'in', ['queued', 'running']).execute();
}

/** The id and type of each event that the importer has caused on products since the import's own latest event. */
export async function productEventsSince({ db }: ReadContext, job: ProductImport): Promise<Map<string, string>> {
  const { rows } = await sql<{ event_id: string; type: string }>`
    select event_id, type from journal
    where position > (select max(position) from journal where entity_id = ${job.id})
      and store_id = ${job.store_id} and entity_type = 'product' and actor_id = ${job.created_by}`.execute(db);
  return new Map(rows.map(({ event_id, type }) => [event_id, type]));
}
