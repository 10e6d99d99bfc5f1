import { z } from 'zod';
import type { EntityRef } from '../event.js';
import { id } from '../fields.js';

/** The new positions of the groups or activities that one event moves. */
export const moves = z.record(id, z.int());
export type Moves = z.infer<typeof moves>;

export function movedBy(type: 'activity' | 'group', moved: Moves = {}): EntityRef[] {
  return Object.keys(moved).map((movedId) => ({ type, id: movedId }));
}
