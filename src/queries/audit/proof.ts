import type { MasterKey } from '../../credentials/master-key.js';
import { notFound } from '../../errors/api-error.js';
import { type SignedCheckpoint, signCheckpoint } from '../../log/checkpoint.js';
import { chainedPages, recordedHash } from '../../projections/recorded-chain.js';
import type { ReadContext } from '../context.js';
import { headPosition } from './journal.js';

/** The log as stored, one JSON object a line, up to where it stood when the reading began. */
export async function* exportLog(ctx: ReadContext): AsyncGenerator<Uint8Array> {
  for await (const events of chainedPages(ctx.db, ctx.log, await headPosition(ctx))) {
    yield Buffer.from(events.map((event) => `${JSON.stringify(event)}\n`).join(''));
  }
}

/** Signs the chain's hash at a position, by default the latest. */
export async function checkpointAt(
  ctx: ReadContext & { masterKey: MasterKey },
  wanted?: number,
): Promise<SignedCheckpoint> {
  const position = wanted ?? (await headPosition(ctx));
  const hash = await recordedHash(ctx.db, position);
  if (!hash) throw notFound('position');
  return signCheckpoint(ctx.masterKey, { position, hash });
}
