import { z } from 'zod';
import { defineEntity, type RowOf } from '../entity.js';
import { defineEvent, deletion, type EventOf, restoration } from '../event.js';
import { someOf } from '../fields.js';
import { entryDetails } from './mitre-entry.js';

const details = {
  ...entryDetails,
  /** By `mitre_id`, in the order of the matrix. */
  tactics: z.array(z.string()),
  platforms: z.array(z.string()),
};
const fields = { mitre_id: z.string(), ...details };

const mitreTechniqueEvents = {
  MitreTechniqueCreated: defineEvent(fields, { summary: 'was created' }),
  MitreTechniqueChanged: defineEvent(someOf(details), { summary: 'was changed' }),
  MitreTechniqueDeleted: deletion,
  MitreTechniqueRestored: restoration,
};

export const mitreTechnique = defineEntity({
  type: 'mitre_technique',
  plural: 'mitre_techniques',
  fields,
  events: mitreTechniqueEvents,
  unique: [{ fields: ['mitre_id'], reportAs: 'mitre_id' }],
  label: (state) => state.name,

  evolve(state, event: EventOf<typeof mitreTechniqueEvents>) {
    if (event.type === 'MitreTechniqueCreated') return event.data;
    return state && event.type === 'MitreTechniqueChanged' ? { ...state, ...event.data } : state;
  },
});

export type MitreTechnique = RowOf<typeof mitreTechnique>;
