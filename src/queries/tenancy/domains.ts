import { isIP } from 'node:net';
import { z } from 'zod';
import type { Domain } from '../../events/tenancy/domain.js';
import { bareHost } from '../../text/domain-name.js';
import type { ReadContext } from '../context.js';
import { contains, isSet } from '../filters.js';
import { byText, defineList, type ListQuery, type Page } from '../list.js';

export const domainList = defineList({
  table: 'domains',
  filters: {
    domain: contains('domain'),
    is_primary: isSet('is_primary'),
    is_active: isSet('is_active'),
    is_verified: isSet('is_verified'),
  },
  sorts: { domain: byText('domain') },
});

export function listDomains({ db }: ReadContext, storeId: string, query: ListQuery): Promise<Page<Domain>> {
  return domainList.page(db.selectFrom('domains').selectAll().where('store_id', '=', storeId), query);
}

export function domainsOf({ db }: ReadContext, storeId: string): Promise<Domain[]> {
  return db.selectFrom('domains').selectAll().where('store_id', '=', storeId).execute();
}

/** Only a live store's verified domain keeps others from the name. */
export async function isVerifiedElsewhere({ db }: ReadContext, name: string, storeId: string): Promise<boolean> {
  const holder = await db
    .selectFrom('domains')
    .innerJoin('stores', 'stores.id', 'domains.store_id')
    .select('stores.id')
    .where('domains.domain', '=', name)
    .where('domains.is_verified', '=', true)
    .where('stores.id', '<>', storeId)
    .where('stores.deletion_id', 'is', null)
    .executeTakeFirst();
  return holder !== undefined;
}

export const verificationRecordName = (name: string): string => `_retrace-verify.${name}`;

/** The DNS record that leads a domain to this installation. A CNAME cannot name an address. */
export function pointerRecord(publicUrl: string): { type: string; value: string } {
  const value = bareHost(new URL(publicUrl));
  return { type: { 4: 'A', 6: 'AAAA' }[isIP(value)] ?? 'CNAME', value };
}

export const instructionsView = z
  .object({
    domain: z.string(),
    is_verified: z.boolean(),
    verification_token: z.string(),
    txt_record: z.object({ type: z.literal('TXT'), name: z.string(), value: z.string() }),
    steps: z.array(z.string()),
  })
  .meta({ id: 'VerificationInstructions' });

export function verificationInstructions(claimed: Domain, publicUrl: string): z.infer<typeof instructionsView> {
  const { domain, is_verified, verification_token } = claimed;
  const name = verificationRecordName(domain);
  const { type, value } = pointerRecord(publicUrl);
  const means = type === 'CNAME' ? 'a CNAME record or with the same A and AAAA records' : `an ${type} record`;
  return {
    domain,
    is_verified,
    verification_token,
    txt_record: { type: 'TXT', name, value: verification_token },
    steps: [
      `At your DNS provider, add a TXT record named ${name} with the value ${verification_token}.`,
      'Verify the domain. A new record can take some time to become visible.',
      `Point ${domain} at ${value}, with ${means}.`,
    ],
  };
}
