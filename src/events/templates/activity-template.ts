import { z } from 'zod';
import { execution, expectations, plan } from '../assessments/activity-fields.js';
import { defineEntity, type RowOf } from '../entity.js';
import { defineEvent, deletion, type EventOf, restoration } from '../event.js';
import { id, someOf } from '../fields.js';

const { activity_rationale, activity_requirements, activity_actions, activity_notes } = execution;

/** What an activity that is made from the template starts with. */
export const blueprint = {
  ...plan,
  activity_rationale,
  activity_requirements,
  activity_actions,
  activity_notes,
  ...expectations,
};

const details = { ...blueprint, platforms: z.array(z.string()) };
const fields = { ...details, atomic_guid: id.nullable() };

const activityTemplateEvents = {
  ActivityTemplateCreated: defineEvent(fields, { summary: 'was created' }),
  ActivityTemplateChanged: defineEvent(someOf(details), { summary: 'was changed' }),
  ActivityTemplateDeleted: deletion,
  ActivityTemplateRestored: restoration,
};

export const activityTemplate = defineEntity({
  type: 'activity_template',
  plural: 'activity_templates',
  fields,
  events: activityTemplateEvents,
  unique: [{ fields: ['atomic_guid'], reportAs: 'atomic_guid' }],
  label: (state) => state.name,

  evolve(state, event: EventOf<typeof activityTemplateEvents>) {
    if (event.type === 'ActivityTemplateCreated') return event.data;
    return state && event.type === 'ActivityTemplateChanged' ? { ...state, ...event.data } : state;
  },
});

export type ActivityTemplate = RowOf<typeof activityTemplate>;
