import { notFound } from '../../errors/api-error.js';
import type { Store } from '../../events/tenancy/store.js';
import { caseless } from '../../text/caseless.js';
import type { ReadContext } from '../context.js';
import { findStoreBy } from './stores.js';

export interface ShopAddress {
  /** The `Host` header. */
  host: string;
  platformDomain: string;
  /** From the prefix `/stores/{subdomain}`. */
  pathSubdomain: string | undefined;
}

/** The live, active store that a shop request is for: by subdomain, or else by path. */
export async function findShop(ctx: ReadContext, { host, platformDomain, pathSubdomain }: ShopAddress): Promise<Store> {
  const hostname = caseless(host).replace(/\.?(:\d+)?$/, '');
  const suffix = `.${platformDomain}`;
  const subdomain = hostname.endsWith(suffix) ? hostname.slice(0, -suffix.length) : pathSubdomain;
  const store = subdomain ? await findStoreBy(ctx, 'subdomain', caseless(subdomain)) : undefined;
  if (!store?.is_active) throw notFound('store');
  return store;
}
