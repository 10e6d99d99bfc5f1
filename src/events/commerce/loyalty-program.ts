import { z } from 'zod';
import { defineEntity, type RowOf } from '../entity.js';
import { defineEvent, deletion, type EventOf, restoration } from '../event.js';
import { id, someOf } from '../fields.js';

const terms = {
  name: z.string(),
  points_per_unit: z.int().describe('For each whole unit of currency, such as a euro'),
};
const fields = { merchant_id: id, ...terms };

const loyaltyProgramEvents = {
  LoyaltyProgramCreated: defineEvent(fields, { summary: 'was created' }),
  LoyaltyProgramChanged: defineEvent(someOf(terms), { summary: 'had its terms changed' }),
  LoyaltyProgramDeleted: deletion,
  LoyaltyProgramRestored: restoration,
};

export const loyaltyProgram = defineEntity({
  type: 'loyalty_program',
  plural: 'loyalty_programs',
  fields,
  events: loyaltyProgramEvents,
  parents: { merchant_id: 'merchant' },
  unique: [{ fields: ['merchant_id'], reportAs: 'merchant_id' }],
  label: (state) => state.name,

  evolve(state, event: EventOf<typeof loyaltyProgramEvents>) {
    if (event.type === 'LoyaltyProgramCreated') return event.data;
    return state && event.type === 'LoyaltyProgramChanged' ? { ...state, ...event.data } : state;
  },
});

export type LoyaltyProgram = RowOf<typeof loyaltyProgram>;
