import { gather } from '../concurrency/gather.js';
import { notFound } from '../errors/api-error.js';
import { type Entity, fieldOf, type Row } from '../events/entity.js';
import { selectRows } from '../projections/rows.js';
import type { Db } from '../projections/tables.js';

/** Rows by id. Look-ups that are made at the same time share one query. */
export interface RowReader {
  /** Deleted or not. */
  find<State>(entity: Entity<State>, id: string): Promise<Row<State> | null>;
  findLive<State>(entity: Entity<State>, id: string): Promise<Row<State> | null>;
  /** The live row, or 404. With `within`, such as `{ store_id }`, another tenant's row is 404 too. */
  get<State>(entity: Entity<State>, id: string, within?: Partial<NoInfer<State>>): Promise<Row<State>>;
}

export function isWithin(row: object, within: object = {}): boolean {
  return Object.entries(within).every(([field, value]) => fieldOf(row, field) === value);
}

export function createRowReader(db: Db): RowReader {
  const loaders = new Map<string, (id: string) => Promise<unknown>>();

  function find<State>(entity: Entity<State>, id: string): Promise<Row<State> | null> {
    const loader =
      loaders.get(entity.type) ??
      gather(async (ids: string[]) => {
        const rows = await selectRows(db, entity, [...new Set(ids)]);
        return ids.map((wanted) => rows.get(wanted) ?? null);
      });
    loaders.set(entity.type, loader);
    return loader(id) as Promise<Row<State> | null>;
  }

  async function findLive<State>(entity: Entity<State>, id: string): Promise<Row<State> | null> {
    const row = await find(entity, id);
    return row?.deletion_id ? null : row;
  }

  return {
    find,
    findLive,
    async get(entity, id, within) {
      const row = await findLive(entity, id);
      if (!row || !isWithin(row, within)) throw notFound(entity.type);
      return row;
    },
  };
}
