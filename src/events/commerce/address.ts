import { z } from 'zod';
import { id } from '../fields.js';

const text = z.string().nullable();

export const address = z
  .object({
    name: text,
    company: text,
    line1: z.string(),
    line2: text,
    postal_code: text,
    city: z.string(),
    state: text,
    country: z.string(),
    phone: text,
  })
  .meta({ id: 'Address' });

export const savedAddress = address.extend({ id, is_default: z.boolean() }).meta({ id: 'SavedAddress' });

export type Address = z.infer<typeof address>;
export type SavedAddress = z.infer<typeof savedAddress>;

/** Makes exactly one address the default: `preferredId`, else the one that was, else the oldest. */
export function withDefault(addresses: SavedAddress[], preferredId?: string): SavedAddress[] {
  const chosen =
    addresses.find((saved) => saved.id === preferredId) ?? addresses.find((saved) => saved.is_default) ?? addresses[0];
  return addresses.map((saved) => ({ ...saved, is_default: saved === chosen }));
}
