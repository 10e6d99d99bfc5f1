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
