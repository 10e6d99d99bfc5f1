import { z } from 'zod';
import { defineEntity, type RowOf } from '../entity.js';
import { defineEvent, deletion, type EventOf, restoration } from '../event.js';
import { someOf } from '../fields.js';

export const assessmentType = z.enum(['PurpleTeam', 'RedTeam']);

const fields = { name: z.string(), description: z.string().nullable(), assessment_type: assessmentType };

export const assessmentEvents = {
  AssessmentCreated: defineEvent(fields, { summary: 'was created' }),
  AssessmentDetailsChanged: defineEvent(someOf(fields), { summary: 'had its details changed' }),
  AssessmentDeleted: deletion,
  AssessmentRestored: restoration,
};

export const assessment = defineEntity({
  type: 'assessment',
  plural: 'assessments',
  fields,
  events: assessmentEvents,
  label: (state) => state.name,

  evolve(state, event: EventOf<typeof assessmentEvents>) {
    if (event.type === 'AssessmentCreated') return event.data;
    return state && event.type === 'AssessmentDetailsChanged' ? { ...state, ...event.data } : state;
  },
});

export type Assessment = RowOf<typeof assessment>;
