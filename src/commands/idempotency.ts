import { invalid } from '../errors/api-error.js';
import type { Metadata } from '../events/event.js';
import type { IdempotencyRecord } from '../projections/tables.js';
import type { Context } from './context.js';

export type IdempotentStep = NonNullable<Metadata['idempotency']>;

/** A request may run several commands. Each is recorded as a step, so a repeat skips those done and runs the rest. */
export function nextStep({ request }: Context, name: string): IdempotentStep | undefined {
  if (!request.idempotency) return undefined;
  const { key, body, steps } = request.idempotency;
  steps.push(name);
  return { key, body, step: `${name}#${steps.filter((step) => step === name).length}` };
}

/** The steps that earlier requests with this key completed. Throws 422 if they had another body. */
export async function completedSteps(
  { db }: Context,
  { key, body }: { key: string; body: string },
): Promise<IdempotencyRecord[]> {
  const records = await db.selectFrom('idempotency_keys').selectAll().where('key', '=', key).execute();
  if (records.some((record) => record.body !== body))
    throw invalid('Idempotency-Key', 'was already used with another body');
  return records;
}
