import { sql } from 'kysely';
import { ApiError, notFound } from '../errors/api-error.js';
import { parentsOf } from '../events/catalog.js';
import { type Entity, fieldOf, type Row, scopeOf } from '../events/entity.js';
import { descendants, holdsBack, planRestore, rootBranch } from '../projections/deletion-tree.js';
import { countMarks, findDeletion } from '../queries/audit/deletions.js';
import { spaced } from '../text/wording.js';
import type { Context } from './context.js';
import { type CascadeResult, countBranches, eventTypeWith } from './deletion.js';
import { wholeScope } from './lock-keys.js';
import { findRestoreConflicts } from './restore-conflicts.js';
import { run } from './runner.js';

export interface RestoreOptions {
  cascade?: boolean;
  /** The deletion to undo. Defaults to the entity's latest. */
  deletion_id?: string;
}

export const notDeleted = (): ApiError => new ApiError(409, 'NOT_DELETED', 'There is nothing to restore.');

async function checkParentsLive(ctx: Context, entity: Entity, row: Row): Promise<void> {
  for (const { field, entity: parent } of parentsOf(entity)) {
    const id = fieldOf(row, field);
    const above = typeof id === 'string' && (await ctx.rows.find(parent, id));
    if (!above || !holdsBack(above, entity)) continue;
    const state = above.erased_at ? 'was erased, which cannot be undone.' : 'is deleted. Restore that first.';
    const message = `Its ${spaced(parent.type)} ${state}`;
    throw new ApiError(409, 'PARENT_DELETED', message, { entity_type: parent.type, entity_id: id });
  }
}

/** A deletion in the entity's own store or assessment, or one that reached its subtree. Any other is a stranger's. */
async function isDeletionKnownTo(ctx: Context, entity: Entity, row: Row, deletionId: string): Promise<boolean> {
  const deletion = await findDeletion(ctx, deletionId);
  if (!deletion) return false;
  const { store_id, assessment_id } = scopeOf(entity, row);
  const tenant = store_id ?? assessment_id;
  if (tenant && tenant === (deletion.store_id ?? deletion.assessment_id)) return true;

  const root = { type: entity.type, id: row.id };
  const taken = sql`t.id in (select entity_id from marks where deletion_id = ${deletionId})`;
  const subtree = [rootBranch(root), ...(await descendants(ctx.db, root))];
  const reached = subtree.map((branch) => ({ ...branch, where: sql`${branch.where} and ${taken}` }));
  return Object.keys(await countBranches(ctx.db, reached)).length > 0;
}

/** Throws unless the restore would bring something back and break no rule. Answers the deletion that it undoes. */
async function checkRestore(ctx: Context, entity: Entity, row: Row, options: RestoreOptions): Promise<string> {
  if (row.erased_at) throw new ApiError(409, 'ERASED', 'This person was erased, which cannot be undone.');
  if (options.deletion_id && !(await isDeletionKnownTo(ctx, entity, row, options.deletion_id)))
    throw notFound('deletion');
  const deletionId = options.cascade ? (options.deletion_id ?? row.last_deletion_id) : row.deletion_id;
  if (!deletionId) throw notDeleted();
  await checkParentsLive(ctx, entity, row);

  const plan = await planRestore(ctx.db, {
    root: { type: entity.type, id: row.id },
    rootDeletionId: row.deletion_id,
    cascadeDeletionId: options.cascade ? deletionId : null,
  });
  if (!row.deletion_id && Object.keys(await countBranches(ctx.db, plan)).length === 0) throw notDeleted();
  const conflicts = await findRestoreConflicts(ctx.db, plan);
  if (conflicts.length > 0) {
    throw new ApiError(409, 'RESTORE_CONFLICT', 'Restoring would clash with what exists now. Nothing was restored.', {
      conflicts,
    });
  }
  return deletionId;
}

/** Brings an entity back and, with `cascade`, whatever one deletion took from under it. One event does it all. */
export async function restoreTree(
  ctx: Context,
  entity: Entity,
  target: Row,
  options: RestoreOptions,
): Promise<CascadeResult> {
  // A store's own code is unique among all stores, so only what lies within a scope can make do with that scope.
  const scope = scopeOf(entity, target);
  const isOwnScope = Object.values(scope).includes(target.id);
  let deletionId = '';
  let rootDeletionId: string | null = null;

  const { position } = await run(ctx, {
    entity,
    id: target.id,
    isNew: false,
    locks: wholeScope(isOwnScope ? {} : scope),
    step: target.id,
    async decide(row) {
      if (!row) throw notFound(entity.type);
      deletionId = await checkRestore(ctx, entity, row, options);
      rootDeletionId = row.deletion_id;
      return [
        {
          type: eventTypeWith(entity, 'restore'),
          data: { deletion_id: deletionId, cascade: options.cascade ?? false },
        },
      ];
    },
  });
  const deletionIds = [deletionId, rootDeletionId ?? deletionId];
  return { deletion_id: deletionId, affected: await countMarks(ctx, { deletionIds, restored: true, position }) };
}
