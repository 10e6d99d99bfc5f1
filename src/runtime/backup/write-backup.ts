import { open, rename, rm } from 'node:fs/promises';
import { sql } from 'kysely';
import { NIL } from 'uuid';
import type { Services } from '../../commands/context.js';
import { OperatorError } from '../../errors/operator-error.js';
import { type ChainHead, GENESIS } from '../../log/chain.js';
import { selectCheckpoint } from '../../projections/projector.js';
import { chainedPages, checkChained } from '../../projections/recorded-chain.js';
import type { ReportProgress } from '../../projections/shadow.js';
import { type BackupWriter, createBackupWriter, newHeader } from './format.js';

const ROWS_AT_ONCE = 1000;

/** An erasure's tombstone commits with the checkpoint, so one snapshot of both has exactly the keys of that head. */
function writeHeadAndKeys({ db, masterKey }: Services, backup: BackupWriter): Promise<ChainHead> {
  const snapshot = db.transaction().setIsolationLevel('repeatable read');
  return snapshot.execute(async (trx) => {
    const { position, hash } = await selectCheckpoint(trx).executeTakeFirstOrThrow();
    if (position === 0) throw new OperatorError('The log is empty. Check DATA_DIR or DATABASE_URL.');
    await backup.add([newHeader(masterKey, { position, hash })]);
    const allKeys = trx.selectFrom('sealing_keys').select(['id', 'wrapped_key']).orderBy('id').limit(ROWS_AT_ONCE);
    for (let after: string | undefined = NIL; after; ) {
      const keys: { id: string; wrapped_key: string | null }[] = await allKeys.where('id', '>', after).execute();
      await backup.add(keys.map((key) => ({ key })));
      after = keys.at(-1)?.id;
    }
    return { position, hash };
  });
}

async function writeEvents(
  { db, log }: Services,
  backup: BackupWriter,
  head: number,
  report: ReportProgress,
): Promise<void> {
  let reached = GENESIS;
  for await (const events of chainedPages(db, log, head)) {
    checkChained(reached, events);
    await backup.add(events.map((event) => ({ event })));
    reached = events.at(-1) ?? reached;
    report(reached.position, head);
  }
}

/** An upload is stored before any event names it and is never removed, so reading them last misses none. */
async function writeFiles({ db, files }: Services, backup: BackupWriter): Promise<void> {
  for (let after: string | undefined = ''; after !== undefined; ) {
    const page: { rows: { sha256: string }[] } = await sql<{ sha256: string }>`
      select sha256 from files where sha256 > ${after} order by sha256 limit ${ROWS_AT_ONCE}`.execute(db);
    for (const { sha256 } of page.rows) {
      for await (const chunk of files.read(sha256)) await backup.add([{ chunk: chunk.toString('base64') }]);
      await backup.add([{ file: sha256 }]);
    }
    after = page.rows.at(-1)?.sha256;
  }
}

/** Answers the head that the backup holds. `path` appears, or is replaced, only once the backup is whole and on disk. */
export async function writeBackup(
  services: Services,
  path: string,
  report: ReportProgress = () => {},
): Promise<ChainHead> {
  await services.projector.catchUp();
  const draft = `${path}.${process.pid}.partial`;
  const file = await open(draft, 'w', 0o600);
  try {
    const backup = createBackupWriter(services.masterKey, (text) => file.appendFile(text));
    const head = await writeHeadAndKeys(services, backup);
    await writeEvents(services, backup, head.position, report);
    await writeFiles(services, backup);
    await backup.finish();
    await file.sync();
    await rename(draft, path);
    return head;
  } finally {
    await file.close();
    await rm(draft, { force: true });
  }
}
