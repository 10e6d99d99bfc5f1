import { adminReader, type Reader, storeReader } from '../../queries/audit/reader.js';
import { livePlatformIds } from '../../queries/tenancy/platforms.js';
import type { Guard } from '../guard.js';
import { withRole } from '../identity/guards.js';
import { storeUser } from '../tenancy/guards.js';

/** For what cannot be narrowed to a tenant, such as the export. */
export const auditor = withRole('super_admin', 'auditor');

const adminOrAuditor = withRole('super_admin', 'auditor', 'platform_admin');

export const auditReader: Guard<Reader> = {
  allows: "super_admin, auditor, or platform_admin for its platforms' stores",
  async authorize(request) {
    const { platform_scope: scope } = await adminOrAuditor.authorize(request);
    return adminReader({ platform_scope: scope && (await livePlatformIds(request.ctx, scope)) });
  },
};

const storeAuditor = storeUser('audit.view');

export const storeAuditReader: Guard<Reader> = {
  allows: `${storeAuditor.allows}, for the areas that it may view`,
  authorize: async (request) => storeReader(await storeAuditor.authorize(request)),
};
