import { z } from 'zod';
import { type EvaluationTemplate, evaluationTemplate } from '../../events/templates/evaluation-template.js';
import * as input from '../../text/inputs.js';
import { changesTo, ifAny } from '../changes.js';
import type { Context } from '../context.js';
import { change, create } from '../execute.js';

export const newEvaluationTemplate = z.strictObject({
  name: input.name.meta({ example: 'Was the host isolated?' }),
  evaluation_criteria: input.longText.nullable().optional(),
  description: input.longText.nullable().optional(),
});

export const evaluationTemplateChanges = newEvaluationTemplate.partial();

export function createEvaluationTemplate(
  ctx: Context,
  body: z.infer<typeof newEvaluationTemplate>,
): Promise<EvaluationTemplate> {
  const data = { evaluation_criteria: null, description: null, ...body };
  return create(ctx, evaluationTemplate, { decide: () => [{ type: 'EvaluationTemplateCreated', data }] });
}

export function updateEvaluationTemplate(
  ctx: Context,
  id: string,
  changes: z.infer<typeof evaluationTemplateChanges>,
): Promise<EvaluationTemplate> {
  return change(ctx, evaluationTemplate, id, {
    decide: (current) => ifAny('EvaluationTemplateChanged', changesTo(current, changes)),
  });
}
