import { z } from 'zod';
import { defineEntity, type RowOf } from '../entity.js';
import { defineEvent, deletion, type EventOf, restoration } from '../event.js';
import { id, someOf } from '../fields.js';
import { movedBy, moves } from './ordering.js';

export const assessmentType = z.enum(['PurpleTeam', 'RedTeam']);

const fields = { name: z.string(), description: z.string().nullable(), assessment_type: assessmentType };

export const assessmentEvents = {
  AssessmentCreated: defineEvent(
    { ...fields, default_group: z.strictObject({ id, name: z.string() }) },
    { summary: 'was created', touches: (data) => [{ type: 'group', id: data.default_group.id }] },
  ),
  AssessmentDetailsChanged: defineEvent(someOf(fields), { summary: 'had its details changed' }),
  // Quiet, or the assessment's version would tell blue that hidden groups were moved.
  ActivityGroupsReordered: defineEvent(
    { moves },
    { summary: 'had its groups reordered', quiet: true, touches: (data) => movedBy('group', data.moves) },
  ),
  AssessmentDeleted: deletion,
  AssessmentRestored: restoration,
};

export const assessment = defineEntity({
  type: 'assessment',
  plural: 'assessments',
  fields,
  internal: { default_group_id: id },
  events: assessmentEvents,
  label: (state) => state.name,

  evolve(state, event: EventOf<typeof assessmentEvents>) {
    if (event.type === 'AssessmentCreated') {
      const { default_group, ...details } = event.data;
      return { ...details, default_group_id: default_group.id };
    }
    return state && event.type === 'AssessmentDetailsChanged' ? { ...state, ...event.data } : state;
  },
});

export type Assessment = RowOf<typeof assessment>;
