import { v7 as uuid } from 'uuid';
import { z } from 'zod';
import { type Assessment, assessment, assessmentType } from '../../events/assessments/assessment.js';
import * as input from '../../text/inputs.js';
import { changesTo, ifAny } from '../changes.js';
import type { Context } from '../context.js';
import { change, create } from '../execute.js';

export const newAssessment = z.strictObject({
  name: input.name.meta({ example: 'Spring exercise' }),
  description: input.longText.nullable().optional(),
  assessment_type: assessmentType,
});

export const assessmentChanges = newAssessment.partial();

export function createAssessment(ctx: Context, body: z.infer<typeof newAssessment>): Promise<Assessment> {
  const default_group = { id: uuid(), name: 'Default' };
  return create(ctx, assessment, {
    decide: () => [{ type: 'AssessmentCreated', data: { description: null, ...body, default_group } }],
  });
}

export function updateAssessment(
  ctx: Context,
  id: string,
  changes: z.infer<typeof assessmentChanges>,
): Promise<Assessment> {
  return change(ctx, assessment, id, {
    decide: (current) => ifAny('AssessmentDetailsChanged', changesTo(current, changes)),
  });
}
