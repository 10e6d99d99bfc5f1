import { z } from 'zod';
import { defineEntity, type RowOf } from '../entity.js';
import { type DraftOf, defineEvent, deletion, type EntityRef, type EventOf, restoration } from '../event.js';
import { id } from '../fields.js';

const fields = { name: z.string(), owner_user_id: id, platform_ids: z.array(id) };

const theOwner = (data: { owner_user_id: string }): EntityRef[] => [{ type: 'user', id: data.owner_user_id }];

export const merchantEvents = {
  MerchantCreated: defineEvent(fields, { summary: 'was created', touches: theOwner }),
  MerchantRenamed: defineEvent({ name: z.string() }, { summary: ({ name }) => `was renamed to “${name}”` }),
  MerchantOwnerChanged: defineEvent({ owner_user_id: id }, { summary: 'was given a new owner', touches: theOwner }),
  MerchantPlatformsChanged: defineEvent({ platform_ids: z.array(id) }, { summary: 'had its platforms changed' }),
  MerchantDeleted: deletion,
  MerchantRestored: restoration,
};

export const merchant = defineEntity({
  type: 'merchant',
  plural: 'merchants',
  fields,
  events: merchantEvents,
  requires: { owner_user_id: 'user', platform_ids: 'platform' },
  label: (state) => state.name,

  evolve(state, event: EventOf<typeof merchantEvents>) {
    if (event.type === 'MerchantCreated') return event.data;
    if (!state) return null;
    switch (event.type) {
      case 'MerchantRenamed':
      case 'MerchantOwnerChanged':
      case 'MerchantPlatformsChanged':
        return { ...state, ...event.data };
      default:
        return state;
    }
  },
});

export type Merchant = RowOf<typeof merchant>;
export type MerchantDraft = DraftOf<typeof merchantEvents>;
