import { z } from 'zod';
import { id } from '../../events/fields.js';
import { type User, user } from '../../events/identity/user.js';
import { platform } from '../../events/tenancy/platform.js';
import { livePlatformIds } from '../../queries/tenancy/platforms.js';
import { storeAccess } from '../../queries/tenancy/store-access.js';
import type { Services } from '../context.js';
import { accessiblePlatforms, type Grant, platformScope } from './session.js';

export const ownAccountView = user.view
  .extend({
    mfa_provided: z.boolean(),
    accessible_platforms: z.array(id).nullable().describe('Null for no limit'),
    platform_id: id.nullable(),
    platform_code: z.string().nullable(),
    store_id: id.nullable(),
    store_code: z.string().nullable(),
    store_role: z.string().nullable(),
    is_owner: z.boolean(),
    permissions: z.array(z.string()),
  })
  .meta({ id: 'OwnAccount' });

const noStore = { store_id: null, store_code: null, store_role: null, is_owner: false, permissions: [] };

/** A user with what its token lets it do now. A platform or store that it has lost since is not shown. */
export async function ownAccount(
  services: Services,
  holder: User,
  grant: Grant,
): Promise<z.input<typeof ownAccountView>> {
  const accessible = accessiblePlatforms(holder);
  const scope = platformScope(holder, grant);
  const selected =
    grant.platform_id && scope?.length ? await services.rows.findLive(platform, grant.platform_id) : null;
  const access = grant.store_id ? await storeAccess(services, holder, { id: grant.store_id }, scope) : null;
  return {
    ...holder,
    mfa_provided: grant.mfa_provided,
    accessible_platforms: accessible && (await livePlatformIds(services, accessible)),
    platform_id: selected?.id ?? null,
    platform_code: selected?.code ?? null,
    ...(access ?? noStore),
  };
}
