import { z } from 'zod';
import type { Language } from '../../events/fields.js';
import {
  allPermissions,
  ownerOnlyPermissions,
  type PermissionArea,
  permissionAreas,
} from '../../events/tenancy/permissions.js';
import { de } from './permission-words/de.js';
import { en } from './permission-words/en.js';
import { fr } from './permission-words/fr.js';
import { lb } from './permission-words/lb.js';

const entry = z.object({ id: z.string(), label: z.string(), description: z.string(), is_owner_only: z.boolean() });

export const catalogView = z
  .object({ categories: z.array(z.object({ id: z.string(), label: z.string(), permissions: z.array(entry) })) })
  .meta({ id: 'PermissionCatalog' });

export function permissionCatalog(language: Language): z.infer<typeof catalogView> {
  const words = { en, fr, de, lb }[language];
  const categories = (Object.keys(permissionAreas) as PermissionArea[]).map((area) => ({
    id: area,
    label: words[area],
    permissions: allPermissions
      .filter((id) => id.startsWith(`${area}.`))
      .map((id) => {
        const [label, description] = words[id];
        return { id, label, description, is_owner_only: ownerOnlyPermissions.includes(id) };
      }),
  }));
  return { categories };
}
