import type { Services } from '../commands/context.js';
import { repeat } from '../concurrency/repeat.js';
import { createTurns } from '../concurrency/turns.js';
import { createAccessTokens } from '../credentials/access-tokens.js';
import { postgresCounters } from '../credentials/counters.js';
import { createMasterKey } from '../credentials/master-key.js';
import { hasCode } from '../errors/api-error.js';
import { OperatorError } from '../errors/operator-error.js';
import { createFileStore } from '../files/file-store.js';
import { createKeyring } from '../log/keyring.js';
import { createPostgresLog } from '../log/postgres-log.js';
import { openDatabase, openPool } from '../postgres/database.js';
import { createLocks } from '../postgres/locks.js';
import { migrate } from '../postgres/migrate.js';
import { openWriter } from '../postgres/writer.js';
import { createProjector } from '../projections/projector.js';
import { ensureReadModels } from '../projections/rebuild.js';
import type { Tables } from '../projections/tables.js';
import { createRowReader } from '../queries/rows.js';
import type { Settings } from '../settings/settings.js';
import { type OpenQueue, postgresQueues } from '../workers/queues.js';
import { type Cleanup, createCleanup } from './cleanup.js';
import { useEmbeddedPostgres } from './embedded/embedded-postgres.js';
import { checkLogIdentity, checkMasterKey } from './installation.js';
import { createLogger } from './logger.js';
import { generatedSecret } from './secrets.js';

const QUERY_CONNECTIONS = 10;
const SYSTEM_CONNECTIONS = 5;
/** Commands project their own events. Polling only finishes the work of a process that died. */
const POLL_PAUSE_MS = 500;

export interface Runtime {
  services: Services;
  openQueue: OpenQueue;
  /** What is added here is closed before the services are. */
  cleanup: Cleanup;
  close(): Promise<void>;
}

async function databaseUrl(settings: Settings, cleanup: Cleanup, onError: (error: unknown) => void): Promise<string> {
  if (settings.DATABASE_URL) return settings.DATABASE_URL;
  const embedded = await useEmbeddedPostgres(settings.DATA_DIR, onError);
  cleanup.add(embedded.release);
  return embedded.url;
}

function explainOutage(error: unknown): never {
  if (!hasCode(error, 'SERVICE_UNAVAILABLE')) throw error;
  throw new OperatorError(
    `DATABASE_URL: cannot connect: ${error.cause instanceof Error ? error.cause.message : error.message}`,
  );
}

/** Connects, migrates and brings the read models up to date. Every command of the binary starts here. */
export async function openRuntime(settings: Settings): Promise<Runtime> {
  const logger = createLogger(settings.LOG_LEVEL);
  const cleanup = createCleanup((err) => logger.warn({ err }, 'something did not close cleanly'));
  const shutdown = new AbortController();
  const close = (): Promise<void> => {
    shutdown.abort();
    return cleanup.run();
  };

  try {
    const masterKey = createMasterKey(settings.MASTER_KEY ?? (await generatedSecret(settings.DATA_DIR, 'master-key')));
    const tokens = await createAccessTokens(
      settings.JWT_SECRET_KEY ?? (await generatedSecret(settings.DATA_DIR, 'jwt-secret-key')),
    );
    const url = await databaseUrl(settings, cleanup, (err) => logger.error({ err }, 'the embedded database is down'));

    // The projector, the log and the keys have a pool of their own, so slow queries cannot hold up writes.
    const queryPool = openPool(url, QUERY_CONNECTIONS);
    const systemPool = openPool(url, SYSTEM_CONNECTIONS);
    const writer = openWriter(url);
    cleanup.add(() => Promise.all([writer.close(), queryPool.end(), systemPool.end()]));
    const db = openDatabase<Tables>(queryPool);
    const systemDb = openDatabase<Tables>(systemPool);
    await migrate(systemDb).catch(explainOutage);
    await checkMasterKey(systemDb, masterKey);

    const log = createPostgresLog(writer, systemDb);
    cleanup.add(() => log.close());
    const keyring = createKeyring(systemDb, masterKey);
    const sources = { db: systemDb, log, keyring };
    await ensureReadModels(sources, (position, head) => logger.info({ position, head }, 'rebuilding read models'));
    await checkLogIdentity(systemDb, log);

    // A projector that is stuck must not stop start-up: readiness is where it names the event.
    const projector = createProjector(sources);
    const onBehind = (err: unknown): void => logger.error({ err }, 'the read models cannot follow the log');
    await projector.catchUp().catch(onBehind);
    cleanup.add(repeat(POLL_PAUSE_MS, async () => void (await projector.catchUp()), onBehind).stop);

    const services: Services = {
      settings,
      logger,
      db,
      rows: createRowReader(db),
      log,
      keyring,
      projector,
      locks: createLocks(writer),
      takeTurn: createTurns(),
      masterKey,
      tokens,
      counters: postgresCounters(queryPool),
      files: createFileStore(db),
      shutdown: shutdown.signal,
    };
    return { services, openQueue: postgresQueues(url), cleanup, close };
  } catch (error) {
    await close();
    throw error;
  }
}
