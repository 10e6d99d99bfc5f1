import type { MitreTactic } from '../../events/templates/mitre-tactic.js';
import type { MitreTechnique } from '../../events/templates/mitre-technique.js';
import type { ReadContext } from '../context.js';
import { allTactics, techniquesWithIds } from './mitre.js';

interface Mapped {
  mitre_tactic: string | null;
  mitre_technique: string | null;
}

export interface Placement {
  /** In ATT&CK's spelling, whether or not it was imported. Null if the text holds no id. */
  techniqueId: string | null;
  technique?: MitreTechnique;
  tactic?: MitreTactic;
}

export interface Attack {
  /** In the order of their matrices. */
  tactics: MitreTactic[];
  place(activity: Mapped): Placement;
}

const techniqueIdIn = (text: string | null): string | null =>
  text?.toUpperCase().match(/\bT\d{4}(\.\d{3})?\b/)?.[0] ?? null;

const folded = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[\s_-]+/g, ' ')
    .trim();

/** An activity's tactic and technique are free text. People write ids, names or short names, and all are understood. */
export async function loadAttack(ctx: ReadContext, activities: Mapped[]): Promise<Attack> {
  const ids = activities.flatMap((activity) => techniqueIdIn(activity.mitre_technique) ?? []);
  const [tactics, found] = await Promise.all([allTactics(ctx), techniquesWithIds(ctx, [...new Set(ids)])]);
  const techniques = new Map(found.map((technique) => [technique.mitre_id, technique]));
  const byName = new Map<string, MitreTactic[]>();
  for (const tactic of tactics) {
    for (const name of new Set([tactic.mitre_id, tactic.name, tactic.shortname].map(folded))) {
      byName.set(name, [...(byName.get(name) ?? []), tactic]);
    }
  }

  return {
    tactics,
    place({ mitre_tactic, mitre_technique }) {
      const techniqueId = techniqueIdIn(mitre_technique);
      const technique = techniques.get(techniqueId ?? '');
      const written = mitre_tactic?.match(/\bTA\d{4}\b/i)?.[0] ?? mitre_tactic;
      // Several domains have a tactic called Discovery.
      const named = byName.get(folded(written || (technique?.tactics[0] ?? ''))) ?? [];
      return { techniqueId, technique, tactic: named.find(({ domain }) => domain === technique?.domain) ?? named[0] };
    },
  };
}
