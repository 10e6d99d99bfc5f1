import type { Entity, Row } from '../events/entity.js';
import { planRestore } from '../projections/deletion-tree.js';
import type { Counts } from '../queries/audit/deletions.js';
import type { ReadContext } from '../queries/context.js';
import { countBranches } from './deletion.js';

/** What a cascading restore of a live entity would bring back: what a plain restore left behind. */
export async function countLeftBehind({ db }: ReadContext, entity: Entity, row: Row): Promise<Counts> {
  if (!row.last_deletion_id) return {};
  const root = { type: entity.type, id: row.id };
  return countBranches(
    db,
    await planRestore(db, { root, rootDeletionId: null, cascadeDeletionId: row.last_deletion_id }),
  );
}
