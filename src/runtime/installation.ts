import type { MasterKey } from '../credentials/master-key.js';
import { OperatorError } from '../errors/operator-error.js';
import { type EventLog, streamOf } from '../log/event-log.js';
import type { Db } from '../projections/tables.js';

/** With the wrong key nothing sealed would open, and new data would be sealed under a second one. */
export async function checkMasterKey(db: Db, masterKey: MasterKey): Promise<void> {
  const master_key_check = masterKey.hmac('master-key-check', 'retrace');
  await db
    .insertInto('installation')
    .values({ master_key_check })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  const stored = await db.selectFrom('installation').select('master_key_check').executeTakeFirstOrThrow();
  if (stored.master_key_check !== master_key_check) {
    throw new OperatorError('MASTER_KEY: is not the key that this database was written with.');
  }
}

/** The last event projected must be in the log, or the read models describe another one. */
export async function checkLogIdentity(db: Db, log: EventLog): Promise<void> {
  const last = await db.selectFrom('journal').selectAll().orderBy('position', 'desc').limit(1).executeTakeFirst();
  if (!last) return;
  const [event] = await log.readAt([
    { stream: streamOf({ type: last.entity_type, id: last.entity_id }), version: last.stream_version },
  ]);
  if (event?.id !== last.event_id) {
    throw new OperatorError(
      `The event log is not the one that this database was projected from: position ${last.position} is missing.`,
    );
  }
}
