import type { EvaluationTemplate } from '../../events/templates/evaluation-template.js';
import type { ReadContext } from '../context.js';
import { contains } from '../filters.js';
import { byText, defineList, type ListQuery, type Page } from '../list.js';

export const evaluationTemplateList = defineList({
  table: 'evaluation_templates',
  trash: true,
  filters: { name: contains('name') },
  sorts: { name: byText('name') },
});

export function listEvaluationTemplates({ db }: ReadContext, query: ListQuery): Promise<Page<EvaluationTemplate>> {
  return evaluationTemplateList.page(db.selectFrom('evaluation_templates').selectAll(), query);
}
