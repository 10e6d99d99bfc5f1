import { decodeJwt } from 'jose';
import { URI } from 'otpauth';
import { onTestFinished, vi } from 'vitest';
import { PASSWORD } from '../support/fixtures.js';

export const attempt = (server, username, password = PASSWORD) =>
  server.anonymous.post('/auth/token', new URLSearchParams({ username, password }));

export const refresh = (server, refresh_token) =>
  server.anonymous.post('/auth/token', new URLSearchParams({ grant_type: 'refresh_token', refresh_token }));

export const holding = (server, signedIn) => server.anonymous.as(signedIn.access_token);

export const claimsOf = (signedIn) => decodeJwt(signedIn.access_token);

export const times = (count, action) => Promise.all(Array.from({ length: count }, (_, index) => action(index)));

/** Moves the clock, which the server shares with the test, until the test ends. */
export function travel(ms) {
  const now = Date.now() + ms;
  if (!vi.isFakeTimers()) vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  vi.setSystemTime(now);
  onTestFinished(() => void vi.useRealTimers());
}

/** Sets up MFA. `code(1)` is the code of the step after the one that was used for that. */
export async function enrol(client) {
  const { provisioning_uri } = await client.ok.post('/auth/mfa/setup');
  const totp = URI.parse(provisioning_uri);
  const start = Date.now();
  const code = (steps = 0) => totp.generate({ timestamp: start + steps * 30_000 });
  return { totp, code, signedIn: await client.ok.post('/auth/mfa/setup/validate', { otp: code() }) };
}

export async function eventsOf(server, entityId, type) {
  return (await server.admin.ok.get(`/audit/events?entity_id=${entityId}&type=${type}`)).items;
}

/** Every row of every table, as one text. */
export async function wholeDatabase(server) {
  const rows = await server.sql(`
    select query_to_xml(format('select * from %I.%I', schemaname, tablename), false, false, '')::text as content
    from pg_tables where schemaname not in ('pg_catalog', 'information_schema')`);
  return rows.map((row) => row.content).join('\n');
}
