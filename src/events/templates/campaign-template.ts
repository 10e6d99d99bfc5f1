import { z } from 'zod';
import { defineEntity, type RowOf } from '../entity.js';
import { defineEvent, deletion, type EventOf, restoration } from '../event.js';
import { id, someOf } from '../fields.js';

const item = z
  .discriminatedUnion('type', [
    z.object({ type: z.literal('group'), name: z.string(), activity_template_ids: z.array(id) }),
    z.object({ type: z.literal('activity'), activity_template_id: id }),
  ])
  .meta({ id: 'CampaignItem' });
export type CampaignItem = z.infer<typeof item>;

export const templateIdsIn = (entry: CampaignItem): string[] =>
  entry.type === 'group' ? entry.activity_template_ids : [entry.activity_template_id];

const fields = { name: z.string(), description: z.string().nullable(), items: z.array(item) };

const campaignTemplateEvents = {
  CampaignTemplateCreated: defineEvent(fields, { summary: 'was created' }),
  CampaignTemplateChanged: defineEvent(someOf(fields), { summary: 'was changed' }),
  CampaignTemplateDeleted: deletion,
  CampaignTemplateRestored: restoration,
};

export const campaignTemplate = defineEntity({
  type: 'campaign_template',
  plural: 'campaign_templates',
  fields,
  events: campaignTemplateEvents,
  label: (state) => state.name,

  evolve(state, event: EventOf<typeof campaignTemplateEvents>) {
    if (event.type === 'CampaignTemplateCreated') return event.data;
    return state && event.type === 'CampaignTemplateChanged' ? { ...state, ...event.data } : state;
  },
});

export type CampaignTemplate = RowOf<typeof campaignTemplate>;
