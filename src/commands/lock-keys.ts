import type { Scope } from '../events/entity.js';
import type { ClusterLock } from '../postgres/locks.js';

const EVERYTHING = 'scope';

function scopeKeys({ store_id, assessment_id }: Partial<Scope>): string[] {
  const owner = store_id ?? assessment_id;
  return owner ? [EVERYTHING, `scope:${owner}`] : [EVERYTHING];
}

/** For changing guarded values: their keys, and a share of the scope so that no restore or import overlaps. */
export function guarding(scope: Partial<Scope>, keys: string[]): ClusterLock[] {
  if (keys.length === 0) return [];
  return [...scopeKeys(scope).map((key) => ({ key, shared: true })), ...keys.map((key) => ({ key }))];
}

/** For changing any number of guarded values at once. Postgres has only a few thousand lock slots. */
export function wholeScope(scope: Partial<Scope>): ClusterLock[] {
  return scopeKeys(scope).map((key, index, keys) =>
    index < keys.length - 1 ? { key, shared: true } : { key, drainsSharers: true },
  );
}
