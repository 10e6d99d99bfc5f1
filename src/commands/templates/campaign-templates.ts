import { z } from 'zod';
import { invalid } from '../../errors/api-error.js';
import {
  type CampaignItem,
  type CampaignTemplate,
  campaignTemplate,
  templateIdsIn,
} from '../../events/templates/campaign-template.js';
import { activityTemplatesById } from '../../queries/templates/activity-templates.js';
import * as input from '../../text/inputs.js';
import { changesTo, ifAny } from '../changes.js';
import type { Context } from '../context.js';
import { change, create } from '../execute.js';

/** In one campaign, and in one import into an assessment. */
export const MAX_ACTIVITIES = 500;

const item = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('group'),
    name: input.name.meta({ example: 'Discovery' }),
    activity_template_ids: z.array(input.id).default([]),
  }),
  z.strictObject({ type: z.literal('activity'), activity_template_id: input.id }),
]);

export const newCampaignTemplate = z.strictObject({
  name: input.name.meta({ example: 'Ransomware precursors' }),
  description: input.longText.nullable().optional(),
  items: z
    .array(item)
    .max(MAX_ACTIVITIES)
    .refine(
      (items) => items.flatMap(templateIdsIn).length <= MAX_ACTIVITIES,
      `may hold at most ${MAX_ACTIVITIES} activities`,
    )
    .optional(),
});

export const campaignTemplateChanges = newCampaignTemplate.partial();

/** A deleted template may stay where it already was, so that restoring it makes the campaign whole again. */
async function checkItems(ctx: Context, items: CampaignItem[] = [], before: CampaignItem[] = []): Promise<void> {
  const kept = new Set(before.flatMap(templateIdsIn));
  const templates = await activityTemplatesById(ctx, items.flatMap(templateIdsIn));
  const isUsable = (id: string): boolean => kept.has(id) || templates.get(id)?.deletion_id === null;
  for (const [index, entry] of items.entries()) {
    const missing = templateIdsIn(entry).findIndex((id) => !isUsable(id));
    const field = entry.type === 'group' ? `activity_template_ids.${missing}` : 'activity_template_id';
    if (missing >= 0) throw invalid(`items.${index}.${field}`, 'is not an activity template');
  }
}

export function createCampaignTemplate(
  ctx: Context,
  body: z.infer<typeof newCampaignTemplate>,
): Promise<CampaignTemplate> {
  return create(ctx, campaignTemplate, {
    facts: () => checkItems(ctx, body.items),
    decide: () => [{ type: 'CampaignTemplateCreated', data: { description: null, items: [], ...body } }],
  });
}

export function updateCampaignTemplate(
  ctx: Context,
  id: string,
  changes: z.infer<typeof campaignTemplateChanges>,
): Promise<CampaignTemplate> {
  return change(ctx, campaignTemplate, id, {
    facts: (current) => checkItems(ctx, changes.items, current.items),
    decide: (current) => ifAny('CampaignTemplateChanged', changesTo(current, changes)),
  });
}
