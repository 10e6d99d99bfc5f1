import { z } from 'zod';
import { invalid } from '../../errors/api-error.js';
import type { Activity } from '../../events/assessments/activity.js';
import type { ActivityGroup } from '../../events/assessments/activity-group.js';
import { blueprint } from '../../events/templates/activity-template.js';
import { type CampaignItem, campaignTemplate, templateIdsIn } from '../../events/templates/campaign-template.js';
import { activityTemplatesById } from '../../queries/templates/activity-templates.js';
import * as input from '../../text/inputs.js';
import { createActivity } from '../assessments/create-activity.js';
import { createGroup } from '../assessments/groups.js';
import type { Context } from '../context.js';
import { MAX_ACTIVITIES } from './campaign-templates.js';

export const templateChoice = z
  .strictObject({
    activity_template_ids: z.array(input.id).min(1).max(MAX_ACTIVITIES).optional(),
    campaign_template_id: input.id.optional(),
  })
  .refine((choice) => !choice.activity_template_ids !== !choice.campaign_template_id, {
    message: 'must have either activity_template_ids or campaign_template_id',
  });

type Choice = z.infer<typeof templateChoice>;

const copied = z.object(blueprint);

async function itemsOf(
  ctx: Context,
  { activity_template_ids = [], campaign_template_id }: Choice,
): Promise<CampaignItem[]> {
  if (!campaign_template_id) return activity_template_ids.map((id) => ({ type: 'activity', activity_template_id: id }));
  const campaign = await ctx.rows.findLive(campaignTemplate, campaign_template_id);
  if (!campaign) throw invalid('campaign_template_id', 'is not a campaign template');
  return campaign.items;
}

/**
 * Copies templates into an assessment, in order. Everything is checked before the first copy is made, and a repeat
 * under the same `Idempotency-Key` makes only what an interrupted request left undone.
 */
export async function applyTemplates(
  ctx: Context,
  assessmentId: string,
  choice: Choice,
): Promise<{ groups: ActivityGroup[]; activities: Activity[] }> {
  const items = await itemsOf(ctx, choice);
  const templates = await activityTemplatesById(ctx, items.flatMap(templateIdsIn));
  const isLive = (id: string): boolean => templates.get(id)?.deletion_id === null;
  const missing = choice.activity_template_ids?.findIndex((id) => !isLive(id)) ?? -1;
  if (missing >= 0) throw invalid(`activity_template_ids.${missing}`, 'is not an activity template');

  const groups: ActivityGroup[] = [];
  const activities: Activity[] = [];
  for (const item of items) {
    const group = item.type === 'group' ? await createGroup(ctx, assessmentId, { name: item.name }) : undefined;
    if (group) groups.push(group);
    for (const id of templateIdsIn(item).filter(isLive)) {
      const body = { ...copied.parse(templates.get(id)), activity_group_id: group?.id };
      activities.push(await createActivity(ctx, assessmentId, body, `template:${id}`));
    }
  }
  return { groups, activities };
}
