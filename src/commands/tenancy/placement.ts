// The rules for putting merchants and stores in platforms.
import { z } from 'zod';
import { ApiError, invalid } from '../../errors/api-error.js';
import type { PlatformScope } from '../../queries/tenancy/platform-scope.js';
import * as input from '../../text/inputs.js';

/** Sorted and each once, so that two lists of the same platforms are equal. */
export const platformIds = z
  .array(input.id)
  .max(100)
  .overwrite((ids) => [...new Set(ids)].sort());

/** Held by whatever changes which platforms a merchant's stores are in, or depends on it. */
export const merchantLock = (id: string): string => `merchant:${id}`;

export const outsideScope = (message: string): ApiError => new ApiError(403, 'OUTSIDE_PLATFORM_SCOPE', message);

interface Move {
  from: string[];
  to: string[];
  /** Those of `to` that name live platforms. */
  live: string[];
}

export function checkMove(scope: PlatformScope, { from, to, live }: Move): void {
  const added = to.filter((id) => !from.includes(id));
  const removed = from.filter((id) => !to.includes(id));
  if (scope && [...added, ...removed].some((id) => !scope.includes(id))) {
    throw outsideScope('You may add or remove only your own platforms.');
  }
  if (added.some((id) => !live.includes(id))) throw invalid('platform_ids', 'names a platform that does not exist');
}

/** For something new, which its maker must be able to reach. */
export function checkPlacement(scope: PlatformScope, to: string[], live: string[]): void {
  checkMove(scope, { from: [], to, live });
  if (scope && to.length === 0) throw invalid('platform_ids', 'must name at least one of your platforms');
}
