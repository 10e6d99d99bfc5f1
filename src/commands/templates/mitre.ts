import { z } from 'zod';
import { invalid } from '../../errors/api-error.js';
import { type MitreTactic, mitreTactic } from '../../events/templates/mitre-tactic.js';
import { type MitreTechnique, mitreTechnique } from '../../events/templates/mitre-technique.js';
import { DEFAULT_DOMAIN, tacticId, techniqueId } from '../../formats/attack/ids.js';
import { allTactics } from '../../queries/templates/mitre.js';
import * as input from '../../text/inputs.js';
import { changesTo, ifAny } from '../changes.js';
import type { Context } from '../context.js';
import { change, create } from '../execute.js';

const entryChanges = z.strictObject({
  name: input.name,
  description: input.longText.nullable(),
  domain: input.name.meta({ example: DEFAULT_DOMAIN }),
  url: input.webUrl.nullable(),
  is_retired: z.boolean(),
});
const ENTRY_DEFAULTS = { description: null, domain: DEFAULT_DOMAIN, url: null, is_retired: false };

export const tacticChanges = entryChanges
  .extend({ shortname: input.name.meta({ example: 'discovery' }), position: z.int().min(1).max(1000).nullable() })
  .partial();
export const newTactic = tacticChanges.required({ name: true }).extend({ mitre_id: tacticId });

export const techniqueChanges = entryChanges
  .extend({ tactics: z.array(tacticId).max(100), platforms: z.array(input.name).max(100) })
  .partial();
export const newTechnique = techniqueChanges.required({ name: true }).extend({ mitre_id: techniqueId });

export function createTactic(ctx: Context, body: z.infer<typeof newTactic>): Promise<MitreTactic> {
  const shortname = body.name.toLowerCase().replace(/\s+/g, '-');
  const data = { ...ENTRY_DEFAULTS, shortname, position: null, ...body };
  return create(ctx, mitreTactic, { decide: () => [{ type: 'MitreTacticCreated', data }] });
}

export function updateTactic(ctx: Context, id: string, changes: z.infer<typeof tacticChanges>): Promise<MitreTactic> {
  return change(ctx, mitreTactic, id, {
    decide: (current) => ifAny('MitreTacticChanged', changesTo(current, changes)),
  });
}

async function checkTactics(ctx: Context, ids: string[] = [], before: string[] = []): Promise<void> {
  const known = new Set([...before, ...(await allTactics(ctx)).map((tactic) => tactic.mitre_id)]);
  const unknown = ids.findIndex((id) => !known.has(id));
  if (unknown >= 0) throw invalid(`tactics.${unknown}`, 'is not a known tactic');
}

export function createTechnique(ctx: Context, body: z.infer<typeof newTechnique>): Promise<MitreTechnique> {
  const data = { ...ENTRY_DEFAULTS, tactics: [], platforms: [], ...body };
  return create(ctx, mitreTechnique, {
    facts: () => checkTactics(ctx, body.tactics),
    decide: () => [{ type: 'MitreTechniqueCreated', data }],
  });
}

export function updateTechnique(
  ctx: Context,
  id: string,
  changes: z.infer<typeof techniqueChanges>,
): Promise<MitreTechnique> {
  return change(ctx, mitreTechnique, id, {
    facts: (current) => checkTactics(ctx, changes.tactics, current.tactics),
    decide: (current) => ifAny('MitreTechniqueChanged', changesTo(current, changes)),
  });
}
