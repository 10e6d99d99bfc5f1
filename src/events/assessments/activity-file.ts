import { z } from 'zod';
import { defineEntity, type RowOf } from '../entity.js';
import { defineEvent, deletion, type EventOf, restoration } from '../event.js';
import { id } from '../fields.js';
import { team } from './assessment-role.js';

const fields = {
  assessment_id: id,
  activity_id: id,
  filename: z.string(),
  content_type: z.string(),
  size: z.int(),
  sha256: z.string(),
  category: team,
};

export const activityFileEvents = {
  ActivityFileAttached: defineEvent(fields, { summary: 'was attached' }),
  ActivityFileDeleted: deletion,
  ActivityFileRestored: restoration,
};

export const activityFile = defineEntity({
  type: 'activity_file',
  plural: 'activity_files',
  fields,
  events: activityFileEvents,
  parents: { activity_id: 'activity' },
  label: (state) => state.filename,

  evolve: (state, event: EventOf<typeof activityFileEvents>) =>
    event.type === 'ActivityFileAttached' ? event.data : state,
});

export type ActivityFile = RowOf<typeof activityFile>;
