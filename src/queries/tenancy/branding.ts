import type { Language } from '../../events/fields.js';
import type { Store } from '../../events/tenancy/store.js';
import type { Theme } from '../../events/tenancy/theme.js';
import type { HostContext } from './find-shop.js';

export interface StoreBranding {
  name: string;
  /** Hex colours. */
  colors: Theme['colors'];
  default_language: Language;
  /** For customers' links only, as in `${base_url}/shop/account/login`: the tenant may control this host. */
  base_url: string;
}

function baseUrl(publicUrl: string, store: Store, primaryDomain: string | null): string {
  if (!primaryDomain) return `${publicUrl}/stores/${store.subdomain}`;
  const { protocol, port } = new URL(publicUrl);
  return `${protocol}//${primaryDomain}${port && `:${port}`}`;
}

/** What mail needs to speak for a store. Null if the store is deleted. */
export async function storeBranding({ db, settings }: HostContext, storeId: string): Promise<StoreBranding | null> {
  const found = await db
    .selectFrom('stores')
    .innerJoin('themes', 'themes.store_id', 'stores.id')
    .leftJoin('domains', (join) =>
      join
        .onRef('domains.store_id', '=', 'stores.id')
        .on('domains.is_primary', '=', true)
        .on('domains.is_verified', '=', true)
        .on('domains.is_active', '=', true),
    )
    .selectAll('stores')
    .select(['themes.colors', 'domains.domain'])
    .where('stores.id', '=', storeId)
    .where('stores.deletion_id', 'is', null)
    .executeTakeFirst();
  if (!found) return null;
  const { name, colors, default_language, domain } = found;
  return { name, colors, default_language, base_url: baseUrl(settings.PUBLIC_URL, found, domain) };
}
