// A sign-in starts a family of refresh tokens, of which only the newest works. What a token stands for (its grant) is
// signed into it, so the table holds nothing about anyone.
import { sql } from 'kysely';
import { v7 as uuid } from 'uuid';
import { z } from 'zod';
import { epochSeconds, invalidToken } from '../../credentials/access-tokens.js';
import type { Services } from '../context.js';

const LIFETIME_SECONDS = 30 * 24 * 3600;

const refreshClaims = z.object({
  type: z.literal('refresh'),
  family: z.guid(),
  generation: z.int(),
  grant: z.looseObject({}),
});

export async function startRefreshFamily({ db, tokens }: Services, grant: object): Promise<string> {
  const family = uuid();
  const expiresAt = epochSeconds() + LIFETIME_SECONDS;
  // Each new family clears away more expired ones than it adds, so the table needs no sweeper.
  await sql`
    with swept as (
      delete from refresh_families
      where id in (select id from refresh_families where expires_at < now() limit 10 for update skip locked))
    insert into refresh_families (id, expires_at) values (${family}, to_timestamp(${expiresAt}))`.execute(db);
  return tokens.sign({ type: 'refresh', family, generation: 0, grant }, expiresAt);
}

/**
 * Trades a refresh token for its successor, and for whatever `renew` makes of its grant. `renew` checks the holder's
 * current state and throws to refuse, which leaves the token unspent. A token that was already spent has been copied:
 * that ends its family, and with it the successor that the other party holds.
 */
export async function rotateRefreshToken<Grant, Renewed extends object>(
  { db, tokens }: Services,
  token: string,
  grantSchema: z.ZodType<Grant>,
  renew: (grant: Grant) => Promise<Renewed>,
): Promise<Renewed & { refresh_token: string }> {
  const claims = await tokens.verify(token, refreshClaims);
  const grant = grantSchema.safeParse(claims.grant);
  if (!grant.success) throw invalidToken();
  const renewed = await renew(grant.data);

  const expiresAt = epochSeconds() + LIFETIME_SECONDS;
  const { numAffectedRows } = await sql`
    update refresh_families set generation = generation + 1, expires_at = to_timestamp(${expiresAt})
    where id = ${claims.family} and generation = ${claims.generation}`.execute(db);
  if (!numAffectedRows) {
    await sql`delete from refresh_families where id = ${claims.family}`.execute(db);
    throw invalidToken();
  }
  return { ...renewed, refresh_token: await tokens.sign({ ...claims, generation: claims.generation + 1 }, expiresAt) };
}
