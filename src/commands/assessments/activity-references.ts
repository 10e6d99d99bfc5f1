// An activity names tags, assets and evaluation templates by id. This turns what was sent into what is stored.
import { type FieldError, invalidFields } from '../../errors/api-error.js';
import type { ActivityContents, EvaluationQuestion } from '../../events/assessments/activity-fields.js';
import { evaluationTemplate } from '../../events/templates/evaluation-template.js';
import { assets, findResources, type ResourceKind, tags } from '../../queries/assessments/resources.js';
import { asRed, type Participant } from '../../queries/assessments/sight.js';
import type { Context } from '../context.js';
import type { ActivityChanges } from './activity-inputs.js';

export interface References {
  /** The lists that were sent, as they would be stored. */
  values: Partial<ActivityContents>;
  /** The ids that name nothing within the writer's reach. */
  faults: FieldError[];
}

/** Deleted ones stay on the list unseen, so that a restore brings them back. Order alone is no change. */
function nextList(stored: string[], sent: string[], deleted: Set<string>): string[] {
  const next = [...new Set([...sent, ...stored.filter((id) => deleted.has(id))])];
  return next.length === stored.length && next.every((id) => stored.includes(id)) ? stored : next;
}

async function resolveResources(
  ctx: Context,
  writer: Participant,
  kind: ResourceKind,
  current: ActivityContents,
  changes: ActivityChanges,
): Promise<References> {
  const lists = kind.fields
    .filter((field) => changes[field] !== undefined)
    .map((field) => ({ field, stored: current[field], sent: changes[field] ?? [] }));
  const heldIds = lists.flatMap(({ stored }) => stored);
  const addedIds = lists.flatMap(({ stored, sent }) => sent.filter((id) => !stored.includes(id)));
  const [held, added] = await Promise.all([
    findResources(ctx, asRed(writer.assessment_id), kind, heldIds),
    findResources(ctx, writer, kind, addedIds),
  ]);
  const deleted = new Set(held.filter((row) => row.deletion_id).map((row) => row.id));
  const usable = new Set(added.filter((row) => !row.deletion_id).map((row) => row.id));
  const message = `names no ${kind.entity.type} of this assessment`;
  return {
    values: Object.fromEntries(lists.map(({ field, stored, sent }) => [field, nextList(stored, sent, deleted)])),
    faults: lists.flatMap(({ field, stored, sent }) =>
      sent.flatMap((id, index) =>
        usable.has(id) || stored.includes(id) ? [] : [{ field: `${field}.${index}`, message }],
      ),
    ),
  };
}

async function resolveQuestions(
  ctx: Context,
  current: ActivityContents,
  changes: ActivityChanges,
): Promise<References> {
  if (changes.evaluation_questions === undefined) return { values: {}, faults: [] };

  /** A question that was asked before outlives its template. */
  async function wordingOf(templateId: string): Promise<string | undefined> {
    const asked = current.evaluation_questions.find((earlier) => earlier.evaluation_template_id === templateId);
    return asked?.question ?? (await ctx.rows.findLive(evaluationTemplate, templateId))?.name;
  }

  const resolved = await Promise.all(
    (changes.evaluation_questions ?? []).map(async (sent): Promise<EvaluationQuestion> => {
      const { evaluation_template_id = null, result = null, note = null } = sent;
      const wording = evaluation_template_id ? await wordingOf(evaluation_template_id) : sent.question;
      return { evaluation_template_id, question: wording ? (sent.question ?? wording) : '', result, note };
    }),
  );
  const message = 'must name an evaluation template, or be left out in favour of a question';
  return {
    values: { evaluation_questions: resolved },
    faults: resolved.flatMap(({ question }, index) =>
      question ? [] : [{ field: `evaluation_questions.${index}.evaluation_template_id`, message }],
    ),
  };
}

export async function resolveReferences(
  ctx: Context,
  writer: Participant,
  current: ActivityContents,
  changes: ActivityChanges,
): Promise<References> {
  const parts = await Promise.all([
    resolveResources(ctx, writer, tags, current, changes),
    resolveResources(ctx, writer, assets, current, changes),
    resolveQuestions(ctx, current, changes),
  ]);
  return {
    values: Object.assign({}, ...parts.map((part) => part.values)),
    faults: parts.flatMap((part) => part.faults),
  };
}

export function checkReferences({ faults }: References): void {
  if (faults.length > 0) throw invalidFields(faults.slice(0, 50));
}
