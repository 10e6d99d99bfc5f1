import type { Child } from 'hono/jsx';
import type { Context } from '../../commands/context.js';
import type { RestoreConflict } from '../../commands/restore-conflicts.js';
import type { ApiError } from '../../errors/api-error.js';
import { entityOfType, requirementsOf } from '../../events/catalog.js';
import { fieldOf } from '../../events/entity.js';
import { Card } from '../components/content.js';
import { inWords } from '../components/messages.js';

async function explain(ctx: Context, { entity_type, entity_id, field }: RestoreConflict): Promise<string> {
  const entity = entityOfType(entity_type);
  const row = await ctx.rows.find(entity, entity_id);
  const label = row && entity.label?.(row);
  const subject = inWords(entity_type) + (label ? ` “${label}”` : '');
  if (field === 'owner_user_id') return `${subject}: its owner is deleted, or has become an auditor. Undo that first.`;

  const lower = (name: string): string => inWords(name).toLowerCase();
  const required = requirementsOf(entity).find((requirement) => requirement.field === field);
  if (required) return `${subject} needs a ${lower(required.entity.type)} that is deleted. Restore that first.`;

  const value = row && fieldOf(row, field);
  const taken = typeof value === 'string' ? `the ${lower(field)} “${value}”` : `its ${lower(field)}`;
  return `${subject}: another ${lower(entity_type)} now has ${taken}. Change or delete that one first.`;
}

/** Says what stands in the way of a restore, and what to do about it. */
export async function explainConflicts(ctx: Context, refusal: ApiError | undefined): Promise<Child> {
  if (refusal?.code !== 'RESTORE_CONFLICT') return null;
  const conflicts = refusal.details.conflicts as RestoreConflict[];
  const reasons = await Promise.all(conflicts.map((conflict) => explain(ctx, conflict)));
  return (
    <Card title="What is in the way">
      <ul>
        {[...new Set(reasons)].map((reason) => (
          <li>{reason}</li>
        ))}
      </ul>
    </Card>
  );
}
