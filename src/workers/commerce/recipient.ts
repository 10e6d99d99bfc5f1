import type { Context } from '../../commands/context.js';
import { type Customer, customer } from '../../events/commerce/customer.js';
import type { Language } from '../../events/fields.js';
import { type StoreBranding, storeBranding } from '../../queries/tenancy/branding.js';

export interface Recipient {
  account: Customer;
  email: string;
  language: Language;
  brand: StoreBranding;
}

/** The customer as it is now, or null if it has been deleted or erased since the event. */
export async function findRecipient(ctx: Context, customerId: string): Promise<Recipient | null> {
  const account = await ctx.rows.findLive(customer, customerId);
  const brand = account && (await storeBranding(ctx, account.store_id));
  return account?.email && brand
    ? { account, email: account.email, language: account.preferred_language, brand }
    : null;
}
