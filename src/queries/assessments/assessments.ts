import { type Assessment, assessmentType } from '../../events/assessments/assessment.js';
import type { UserRole } from '../../events/identity/user.js';
import type { ReadContext } from '../context.js';
import { anyOf, contains } from '../filters.js';
import { byText, defineList, type ListQuery, type Page } from '../list.js';

export const assessmentList = defineList({
  table: 'assessments',
  trash: true,
  filters: { name: contains('name'), assessment_type: anyOf('assessment_type', assessmentType) },
  sorts: { name: byText('name'), assessment_type: byText('assessment_type') },
});

export function listAssessments(
  { db }: ReadContext,
  reader: { id: string; role: UserRole },
  query: ListQuery,
): Promise<Page<Assessment>> {
  const all = db.selectFrom('assessments').selectAll();
  const own = db
    .selectFrom('assessment_roles')
    .select('assessment_id')
    .where('user_id', '=', reader.id)
    .where('deletion_id', 'is', null);
  return assessmentList.page(reader.role === 'super_admin' ? all : all.where('id', 'in', own), query);
}
