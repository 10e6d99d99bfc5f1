import { z } from 'zod';
import { type Activity, type ActivityDraft, activity } from '../../events/assessments/activity.js';
import {
  type ActivityContents,
  contents,
  expectations,
  perAssetField,
  plan,
} from '../../events/assessments/activity-fields.js';
import { asRed } from '../../queries/assessments/sight.js';
import { changesTo } from '../changes.js';
import type { Context } from '../context.js';
import { create } from '../execute.js';
import type { NewActivity } from './activity-inputs.js';
import { type Destination, findDestination, placeIn } from './activity-place.js';
import { checkReferences, resolveReferences } from './activity-references.js';
import { orderLocks } from './ordering.js';

const BLANK: ActivityContents = z.object(contents).parse({
  ...Object.fromEntries(Object.keys(contents).map((field) => [field, null])),
  ...perAssetField(() => []),
  name: '',
  state: 'Pending',
  visible: false,
  tags: [],
  evaluation_questions: [],
  expected_logging: false,
  expected_prevention: false,
  expected_alert_creation: false,
  expected_stakeholder_notification: false,
});

/** Whatever `body` names by id must have been checked. */
export function decideNewActivity(
  assessment_id: string,
  { activity_group_id: _, activity_position, ...sent }: NewActivity,
  destination: Destination,
): ActivityDraft {
  const written = { ...BLANK, ...changesTo(BLANK, sent) };
  return { type: 'ActivityCreated', data: { assessment_id, ...written, ...placeIn(destination, activity_position) } };
}

/** For red. */
export function createActivity(ctx: Context, assessment_id: string, body: NewActivity): Promise<Activity> {
  return create(ctx, activity, {
    locks: orderLocks(assessment_id),
    facts: () =>
      Promise.all([
        findDestination(ctx, assessment_id, body.activity_group_id, body),
        resolveReferences(ctx, asRed(assessment_id), BLANK, body),
      ]),
    decide([destination, references]) {
      checkReferences(references);
      return [decideNewActivity(assessment_id, { ...body, ...references.values }, destination)];
    },
  });
}

/** What red decides before it acts. */
const planned = z.object({
  ...plan,
  ...expectations,
  tags: contents.tags,
  activity_rationale: contents.activity_rationale,
  activity_requirements: contents.activity_requirements,
  activity_actions: contents.activity_actions,
  sources: contents.sources,
  targets: contents.targets,
  tools: contents.tools,
});

/** For red. The copy starts as any new activity does, in the original's group. */
export function cloneActivity(ctx: Context, assessment_id: string, id: string): Promise<Activity> {
  return create(ctx, activity, {
    locks: orderLocks(assessment_id),
    async facts() {
      const original = await ctx.rows.get(activity, id, { assessment_id });
      return { original, destination: await findDestination(ctx, assessment_id, original.activity_group_id) };
    },
    decide({ original, destination }) {
      const evaluation_questions = original.evaluation_questions.map((asked) => ({
        ...asked,
        result: null,
        note: null,
      }));
      const copy = { ...BLANK, ...planned.parse(original), evaluation_questions };
      return [{ type: 'ActivityCreated', data: { assessment_id, ...copy, ...placeIn(destination, undefined) } }];
    },
  });
}
