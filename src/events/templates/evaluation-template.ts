import { z } from 'zod';
import { defineEntity, type RowOf } from '../entity.js';
import { defineEvent, deletion, type EventOf, restoration } from '../event.js';
import { someOf } from '../fields.js';

const fields = {
  /** The question that red answers. */
  name: z.string(),
  /** What counts as a pass. */
  evaluation_criteria: z.string().nullable(),
  description: z.string().nullable(),
};

const evaluationTemplateEvents = {
  EvaluationTemplateCreated: defineEvent(fields, { summary: 'was created' }),
  EvaluationTemplateChanged: defineEvent(someOf(fields), { summary: 'was changed' }),
  EvaluationTemplateDeleted: deletion,
  EvaluationTemplateRestored: restoration,
};

export const evaluationTemplate = defineEntity({
  type: 'evaluation_template',
  plural: 'evaluation_templates',
  fields,
  events: evaluationTemplateEvents,
  label: (state) => state.name,

  evolve(state, event: EventOf<typeof evaluationTemplateEvents>) {
    if (event.type === 'EvaluationTemplateCreated') return event.data;
    return state && event.type === 'EvaluationTemplateChanged' ? { ...state, ...event.data } : state;
  },
});

export type EvaluationTemplate = RowOf<typeof evaluationTemplate>;
