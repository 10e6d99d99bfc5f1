import { sql } from 'kysely';
import type { ReadContext } from '../context.js';

/** A group among an assessment's groups, or an activity among a group's activities. */
export interface Sibling {
  id: string;
  position: number;
  deletion_id: string | null;
}

/** Both are in order, and include the deleted ones, which keep a place to come back to. */
export function groupPositions({ db }: ReadContext, assessmentId: string): Promise<Sibling[]> {
  return db
    .selectFrom('groups')
    .select(['id', 'activity_group_position as position', 'deletion_id'])
    .where('assessment_id', '=', assessmentId)
    .orderBy('position')
    .orderBy('id')
    .execute();
}

export function activityPositions({ db }: ReadContext, groupId: string): Promise<Sibling[]> {
  return db
    .selectFrom('activities')
    .select(['id', 'activity_position as position', 'deletion_id'])
    .where('activity_group_id', '=', groupId)
    .orderBy('position')
    .orderBy('id')
    .execute();
}

/** About how large these activities' rows are together, uncompressed. */
export async function activityBytes({ db }: ReadContext, ids: string[]): Promise<number> {
  if (ids.length === 0) return 0;
  const { rows } = await sql<{ bytes: number }>`
    select sum(octet_length(activities::text)) as bytes from activities where id = any(${ids})`.execute(db);
  return rows[0]?.bytes ?? 0;
}
