import { type ActivityFile, activityFile } from '../../events/assessments/activity-file.js';
import { team } from '../../events/assessments/assessment-role.js';
import type { ReadContext } from '../context.js';
import { anyOf, contains } from '../filters.js';
import { byText, byValue, defineList, type ListQuery, type Page } from '../list.js';
import { getActivity, getLiveActivity } from './activities.js';
import { type Participant, seesAll } from './sight.js';

export const activityFileList = defineList({
  table: 'activity_files',
  trash: true,
  filters: { filename: contains('filename'), category: anyOf('category', team) },
  sorts: { filename: byText('filename'), size: byValue('size') },
});

/** Of the deleted ones, blue sees only its own. */
export async function listActivityFiles(
  ctx: ReadContext,
  reader: Participant,
  activityId: string,
  query: ListQuery,
): Promise<Page<ActivityFile>> {
  await getLiveActivity(ctx, reader, activityId);
  const all = ctx.db.selectFrom('activity_files').selectAll().where('activity_id', '=', activityId);
  const inSight = all.where((eb) => eb('deletion_id', 'is', null).or('category', '=', 'blue'));
  return activityFileList.page(seesAll(reader) ? all : inSight, query);
}

/** The file, deleted or not, if the reader may see it. Throws 404 for an activity that it may not see. */
export async function findActivityFile(
  ctx: ReadContext,
  reader: Participant,
  activityId: string,
  fileId: string,
): Promise<ActivityFile | null> {
  const [, file] = await Promise.all([getActivity(ctx, reader, activityId), ctx.rows.find(activityFile, fileId)]);
  if (file?.activity_id !== activityId) return null;
  return seesAll(reader) || !file.deletion_id || file.category === 'blue' ? file : null;
}

/** Red's whole view: every live file of the assessment, oldest first. */
export function allActivityFiles({ db }: ReadContext, assessmentId: string): Promise<ActivityFile[]> {
  return db
    .selectFrom('activity_files')
    .selectAll()
    .where('activity_id', 'in', db.selectFrom('activities').select('id').where('assessment_id', '=', assessmentId))
    .where('deletion_id', 'is', null)
    .orderBy('created_at')
    .orderBy('id')
    .execute();
}
