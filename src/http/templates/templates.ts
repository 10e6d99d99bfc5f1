import {
  createEvaluationTemplate,
  evaluationTemplateChanges,
  newEvaluationTemplate,
  updateEvaluationTemplate,
} from '../../commands/templates/evaluation-templates.js';
import { evaluationTemplate } from '../../events/templates/evaluation-template.js';
import { evaluationTemplateList, listEvaluationTemplates } from '../../queries/templates/lists.js';
import type { Route } from '../route.js';
import { libraryRoutes } from './library.js';

export const templateRoutes: Route[] = [
  ...libraryRoutes({
    entity: evaluationTemplate,
    path: '/templates/evaluations',
    name: 'EvaluationTemplate',
    list: evaluationTemplateList,
    page: listEvaluationTemplates,
    create: { body: newEvaluationTemplate, run: createEvaluationTemplate },
    update: { body: evaluationTemplateChanges, run: updateEvaluationTemplate },
  }),
];
