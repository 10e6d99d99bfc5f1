import type { EventLog } from '../log/event-log.js';
import type { Keyring } from '../log/keyring.js';
import type { Db } from '../projections/tables.js';
import type { RowReader } from './rows.js';

/** All that a query may use. */
export interface ReadContext {
  db: Db;
  rows: RowReader;
  log: EventLog;
  keyring: Keyring;
}
