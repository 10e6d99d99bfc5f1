import { type RawBuilder, sql } from 'kysely';
import { entityOfType } from '../events/catalog.js';
import type { Row } from '../events/entity.js';
import type { EntityRef } from '../events/event.js';
import { insertAll, selectRows, upsertAll } from './rows.js';
import type { Db, RecordTables } from './tables.js';

/** The rows that a run of events works on: read in bulk, changed in memory, written in bulk. */
export interface Workspace {
  load(refs: EntityRef[]): Promise<void>;
  /** Null if there is no such row, or it was not loaded. */
  get(ref: EntityRef): Row | null;
  set(ref: EntityRef, row: Row | null): void;
  record<Table extends keyof RecordTables>(table: Table, record: RecordTables[Table]): void;
  writes(): RawBuilder<unknown>[];
}

function push<Value>(groups: Map<string, Value[]>, key: string, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

export function createWorkspace(db: Db): Workspace {
  const rows = new Map<string, Row | null>();
  const stored = new Set<string>();
  const changed = new Map<string, EntityRef>();
  const records = new Map<string, object[]>();
  const keyOf = (ref: EntityRef): string => ref.type + ref.id;

  return {
    async load(refs) {
      const missing = new Map<string, string[]>();
      for (const ref of refs) {
        if (rows.has(keyOf(ref))) continue;
        rows.set(keyOf(ref), null);
        push(missing, ref.type, ref.id);
      }
      for (const [type, ids] of missing) {
        for (const [id, row] of await selectRows(db, entityOfType(type), ids)) {
          rows.set(keyOf({ type, id }), row);
          stored.add(keyOf({ type, id }));
        }
      }
    },

    get: (ref) => rows.get(keyOf(ref)) ?? null,

    set(ref, row) {
      rows.set(keyOf(ref), row);
      changed.set(keyOf(ref), ref);
    },

    record: (table, record) => push(records, table, record),

    writes() {
      const added = new Map<string, Row[]>();
      const kept = new Map<string, Row[]>();
      const removed = new Map<string, string[]>();
      for (const [key, ref] of changed) {
        const row = rows.get(key);
        if (!row) push(removed, entityOfType(ref.type).plural, ref.id);
        else if (stored.has(key)) push(kept, ref.type, row);
        else push(added, entityOfType(ref.type).plural, row);
      }
      return [
        ...[...kept].map(([type, group]) => upsertAll(entityOfType(type), group)),
        ...[...removed].map(([table, ids]) => sql`delete from ${sql.table(table)} where id = any(${ids})`),
        ...[...added, ...records].map(([table, group]) => insertAll(table, group)),
      ];
    },
  };
}
