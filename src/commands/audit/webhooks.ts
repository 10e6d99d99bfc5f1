import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { EVERY_TYPE, type Webhook, webhook } from '../../events/audit/webhook.js';
import { store } from '../../events/tenancy/store.js';
import { eventTypes } from '../../queries/audit/webhooks.js';
import * as input from '../../text/inputs.js';
import { changesTo, ifAny } from '../changes.js';
import type { Context } from '../context.js';
import { change, create } from '../execute.js';

function hasNoCredentials(url: string): boolean {
  if (!URL.canParse(url)) return true;
  const { username, password } = new URL(url);
  return !username && !password;
}

const fields = z.strictObject({
  // The URL is stored unsealed, and shown to auditors.
  url: input.webUrl
    .refine(hasNoCredentials, 'must not hold a user name or password')
    .meta({ example: 'https://example.com/hooks' }),
  event_types: z
    .array(z.string().refine((type) => type === EVERY_TYPE || eventTypes.includes(type), 'is not an event type'))
    .min(1, 'must not be empty')
    .max(500)
    .meta({ example: ['OrderPlaced'] }),
  store_id: input.id.nullable(),
  is_active: z.boolean(),
});

export const newWebhook = fields.partial({ store_id: true, is_active: true });
export const webhookChanges = fields.partial();

const newSecret = (): string => `whsec_${randomBytes(32).toString('base64')}`;

export function createWebhook(ctx: Context, body: z.infer<typeof newWebhook>): Promise<Webhook> {
  const data = { store_id: null, is_active: true, ...body, secret: newSecret() };
  return create(ctx, webhook, {
    facts: async () => data.store_id && ctx.rows.get(store, data.store_id),
    decide: () => [{ type: 'WebhookCreated', data }],
  });
}

export function updateWebhook(ctx: Context, id: string, changes: z.infer<typeof webhookChanges>): Promise<Webhook> {
  const { store_id } = changes;
  return change(ctx, webhook, id, {
    facts: async (current) => store_id && store_id !== current.store_id && ctx.rows.get(store, store_id),
    decide: (current) => ifAny('WebhookChanged', changesTo(current, changes)),
  });
}

export function rotateWebhookSecret(ctx: Context, id: string): Promise<Webhook> {
  return change(ctx, webhook, id, { decide: () => [{ type: 'WebhookSecretRotated', data: { secret: newSecret() } }] });
}
