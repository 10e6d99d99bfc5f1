import { v7 as uuid } from 'uuid';
import { z } from 'zod';
import { language } from '../../events/fields.js';
import { merchant } from '../../events/tenancy/merchant.js';
import { inCatalogOrder, presetRoles } from '../../events/tenancy/permissions.js';
import { type Store, type StoreDraft, store } from '../../events/tenancy/store.js';
import { themePreset } from '../../events/tenancy/theme-presets.js';
import { caseless } from '../../text/caseless.js';
import * as input from '../../text/inputs.js';
import { changesTo, ifAny } from '../changes.js';
import type { Context } from '../context.js';
import { change, create } from '../execute.js';

/** Names that would pass for the platform's own hosts or paths. */
const RESERVED = new Set(
  `account admin api app assets audit auth cdn console docs ftp health help imap localhost login mail metrics
  smtp static status store stores support www`.split(/\s+/),
);

const hostLabel = z
  .string()
  .overwrite(caseless)
  .regex(/^[a-z0-9][a-z0-9-]{1,48}[a-z0-9]$/, 'must be 3 to 50 of a-z, 0-9 and -, with no - at either end')
  .refine((label) => !RESERVED.has(label), 'is reserved')
  .meta({ example: 'acme' });

const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));
const currency = z
  .string()
  .trim()
  .toUpperCase()
  .refine((code) => CURRENCIES.has(code), 'must be an ISO 4217 currency code')
  .meta({ example: 'EUR' });

export const settingsChanges = z.strictObject({ name: input.name, currency, default_language: language }).partial();

export const storeChanges = settingsChanges
  .extend({ store_code: hostLabel, subdomain: hostLabel, is_active: z.boolean() })
  .partial();

export const newStore = storeChanges.required({ name: true, store_code: true }).extend({ merchant_id: input.id });

export async function createStore(ctx: Context, body: z.infer<typeof newStore>): Promise<Store> {
  const defaults = { subdomain: body.store_code, currency: 'EUR', default_language: 'en', is_active: true } as const;
  const roles = Object.entries(presetRoles).map(([name, held]) => ({
    id: uuid(),
    name,
    permissions: inCatalogOrder(held),
  }));
  const theme = { id: uuid(), look: themePreset('default') };
  return create(ctx, store, {
    facts: () => ctx.rows.get(merchant, body.merchant_id),
    decide: ({ platform_ids }) => [
      { type: 'StoreCreated', data: { ...defaults, platform_ids, ...body, roles, theme } },
    ],
  });
}

export function decideStoreChanges(current: Store, changes: z.infer<typeof storeChanges>): StoreDraft[] {
  const { store_code, subdomain, is_active, ...settings } = changesTo(current, changes);
  const events: StoreDraft[] = [
    ...ifAny('StoreSettingsChanged', settings),
    ...ifAny('StoreAddressChanged', { store_code, subdomain }),
  ];
  if (is_active !== undefined) events.push({ type: is_active ? 'StoreActivated' : 'StoreDeactivated', data: {} });
  return events;
}

export function updateStore(ctx: Context, id: string, changes: z.infer<typeof storeChanges>): Promise<Store> {
  return change(ctx, store, id, { decide: (current) => decideStoreChanges(current, changes) });
}
