import { alreadyExists } from '../errors/api-error.js';
import { type Entity, fieldOf, type Row, type UniqueKey } from '../events/entity.js';
import type { RowReader } from '../queries/rows.js';

/** A unique value that a command is about to take. */
export interface Claim {
  key: UniqueKey;
  values: unknown[];
  lockKey: string;
}

export function claimsOf(entity: Entity, before: Row | null, after: object | null): Claim[] {
  if (!after) return [];
  return (entity.unique ?? []).flatMap((key) => {
    const values = key.fields.map((field) => fieldOf(after, field));
    const held = before && key.fields.every((field, index) => fieldOf(before, field) === values[index]);
    if (held || values.includes(null)) return [];
    return [{ key, values, lockKey: `unique:${entity.type}:${key.fields}:${JSON.stringify(values)}` }];
  });
}

/** Sound only under the claims' locks, with the projector caught up. */
export async function checkClaims(rows: RowReader, entity: Entity, claims: Claim[]): Promise<void> {
  for (const { key, values } of claims) {
    if (await rows.isTaken(entity, key, values)) throw alreadyExists(entity.type, key.reportAs);
  }
}
