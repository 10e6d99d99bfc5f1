import { z } from 'zod';
import { defineEntity, type RowOf } from '../entity.js';
import { defineEvent, deletion, type EventOf, restoration } from '../event.js';
import { someOf } from '../fields.js';

const fields = { code: z.string(), name: z.string() };

const platformEvents = {
  PlatformCreated: defineEvent(fields, { summary: 'was created' }),
  PlatformRenamed: defineEvent(someOf(fields), { summary: 'had its code or name changed' }),
  PlatformDeleted: deletion,
  PlatformRestored: restoration,
};

export const platform = defineEntity({
  type: 'platform',
  plural: 'platforms',
  fields,
  events: platformEvents,
  unique: [{ fields: ['code'], reportAs: 'code' }],
  label: (state) => state.name,

  evolve(state, event: EventOf<typeof platformEvents>) {
    if (event.type === 'PlatformCreated') return event.data;
    return state && event.type === 'PlatformRenamed' ? { ...state, ...event.data } : state;
  },
});

export type Platform = RowOf<typeof platform>;
