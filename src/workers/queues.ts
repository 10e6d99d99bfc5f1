import { createPostgresBackend, Queue, Worker } from 'bullmq';

/** A job carries ids only. The delivery's row says what to do, and whether it is still wanted. */
export interface JobData {
  delivery_id: string;
  retry: number;
}

export interface JobQueue {
  /** A job whose id is already queued is not added again. */
  add(jobs: { id: string; data: JobData }[]): Promise<void>;
  /** Waits for the jobs that are running. */
  close(): Promise<void>;
}

export interface QueueOptions {
  name: string;
  concurrency: number;
  process(data: JobData): Promise<void>;
  onError(error: unknown): void;
}

export type OpenQueue = (options: QueueOptions) => Promise<JobQueue>;

/** Deliveries hold the outcome and the retries, so a finished job leaves nothing behind. */
const FORGET = { removeOnComplete: true, removeOnFail: true };

export function postgresQueues(connectionString: string): OpenQueue {
  return async ({ name, concurrency, process, onError }) => {
    const connection = { connectionString, migrate: true, max: 2, connectionTimeoutMillis: 3000 };
    const queue = new Queue(name, { connection }, createPostgresBackend).on('error', onError);
    await queue.waitUntilReady();
    const worker = new Worker(
      name,
      (job) => process(job.data),
      { connection, concurrency, runRetryDelay: 1000 },
      createPostgresBackend,
    );
    worker.on('error', onError).on('failed', (_, error) => onError(error));
    return {
      async add(jobs) {
        await queue.addBulk(jobs.map(({ id, data }) => ({ name, data, opts: { jobId: id, ...FORGET } })));
      },
      async close() {
        await worker.close();
        await queue.close();
      },
    };
  };
}
