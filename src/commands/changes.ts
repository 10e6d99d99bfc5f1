import { isDeepStrictEqual } from 'node:util';
import { fieldOf } from '../events/entity.js';
import { isObject } from '../text/is-object.js';

/** RFC 7396: objects merge, a null removes its key, and anything else replaces. */
function merged(current: unknown, patch: unknown): unknown {
  if (!isObject(patch)) return patch;
  const entries = new Map(Object.entries(isObject(current) ? current : {}));
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) entries.delete(key);
    else if (value !== undefined) entries.set(key, merged(entries.get(key), value));
  }
  return Object.fromEntries(entries);
}

/** The fields that a partial update really changes, with their whole new values. */
export function changesTo<State extends object, Field extends keyof State>(
  state: State,
  patch: { [F in Field]?: unknown },
): Partial<Pick<State, Field>> {
  const changes = Object.entries(patch).flatMap(([field, value]) => {
    const current = fieldOf(state, field);
    const next = merged(current, value);
    return value === undefined || isDeepStrictEqual(current, next) ? [] : [[field, next]];
  });
  return Object.fromEntries(changes);
}

/** The event as a list of one, or of none if `data` is empty: a PUT that changes nothing appends nothing. */
export function ifAny<Type extends string, Data extends object>(type: Type, data: Data): { type: Type; data: Data }[] {
  const given = Object.entries(data).filter(([, value]) => value !== undefined);
  return given.length > 0 ? [{ type, data: Object.fromEntries(given) as Data }] : [];
}
