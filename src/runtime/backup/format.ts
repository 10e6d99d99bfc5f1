// A backup is JSON lines: a header, the keys, the events, each upload's chunks, and a MAC of all those lines.
import { createHmac, type Hmac } from 'node:crypto';
import { z } from 'zod';
import type { MasterKey } from '../../credentials/master-key.js';
import { OperatorError } from '../../errors/operator-error.js';
import { type Bytes, readLines, TOO_LONG } from '../../formats/lines.js';
import type { ChainedEvent } from '../../log/chain.js';
import { MAX_LINE_LENGTH } from '../../log/export.js';

const FORMAT = 1;

const header = z.object({
  retrace_backup: z.int(),
  created_at: z.string(),
  position: z.int(),
  hash: z.string(),
  master_key_check: z.string(),
});

export type Header = z.infer<typeof header>;

export type Entry =
  | { key: { id: string; wrapped_key: string | null } }
  | { event: ChainedEvent }
  /** Base64. The chunks of an upload are followed by its hash. */
  | { chunk: string }
  | { file: string };

const keyCheck = (masterKey: MasterKey): string => masterKey.hmac('backup-key-check', 'retrace');
const startMac = (masterKey: MasterKey): Hmac => createHmac('sha256', masterKey.derive('backup-mac'));
/** No line end follows it, so that a file which lacks even one byte is refused. */
const trailer = (mac: Hmac): string => JSON.stringify({ mac: mac.digest('base64url') });

export function newHeader(masterKey: MasterKey, { position, hash }: Pick<Header, 'position' | 'hash'>): Header {
  const created_at = new Date().toISOString();
  return { retrace_backup: FORMAT, created_at, position, hash, master_key_check: keyCheck(masterKey) };
}

export interface BackupWriter {
  add(entries: (Header | Entry)[]): Promise<void>;
  finish(): Promise<void>;
}

export function createBackupWriter(masterKey: MasterKey, write: (text: string) => Promise<unknown>): BackupWriter {
  const mac = startMac(masterKey);
  return {
    async add(entries) {
      const text = entries.map((entry) => `${JSON.stringify(entry)}\n`).join('');
      mac.update(text);
      await write(text);
    },
    finish: async () => void (await write(trailer(mac))),
  };
}

const damaged = (): OperatorError => new OperatorError('The backup is damaged or incomplete.');

function parse(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function readHeader(line: string, masterKey: MasterKey): Header {
  const { data } = header.safeParse(parse(line));
  if (!data) throw new OperatorError('The file is not a Retrace backup, or is compressed or damaged.');
  if (data.retrace_backup !== FORMAT) throw new OperatorError('The backup was written by a newer release.');
  if (data.master_key_check !== keyCheck(masterKey)) {
    throw new OperatorError(
      'MASTER_KEY: is not the key that this backup was written with. A generated one is in DATA_DIR/secrets/master-key.',
    );
  }
  return data;
}

/** Yields the lines between header and trailer unparsed. They can be trusted only once it has returned. */
async function* authenticatedLines(bytes: Bytes, masterKey: MasterKey): AsyncGenerator<string, Header> {
  const mac = startMac(masterKey);
  let found: Header | undefined;
  let last: string | undefined;
  for await (const line of readLines(bytes, MAX_LINE_LENGTH)) {
    if (line === TOO_LONG) throw damaged();
    if (found && last !== undefined) {
      mac.update(`${last}\n`);
      yield last;
    }
    if (found) last = line;
    else {
      found = readHeader(line, masterKey);
      mac.update(`${line}\n`);
    }
  }
  if (!found || last !== trailer(mac)) throw damaged();
  return found;
}

/** Reads the whole backup and answers its header, or throws. Only the master key's holder can have written it. */
export async function checkBackup(bytes: Bytes, masterKey: MasterKey): Promise<Header> {
  const lines = authenticatedLines(bytes, masterKey);
  for (;;) {
    const next = await lines.next();
    if (next.done) return next.value;
  }
}

/** For a backup that has passed `checkBackup`. */
export async function* readEntries(bytes: Bytes, masterKey: MasterKey): AsyncGenerator<Entry> {
  for await (const line of authenticatedLines(bytes, masterKey)) yield JSON.parse(line);
}
