import { sql } from 'kysely';
import type { ReadContext } from '../context.js';
import { conditionsFor } from '../filters.js';
import { type EventQuery, eventFilters } from './events.js';
import { type Reader, visibleTo } from './reader.js';

/** Only this many of the latest matches are counted, so that a long log is not read whole for a chart. */
const MAX_COUNTED = 50_000;

const MIN_BUCKETS = 30;
const MAX_BUCKETS = 90;

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const WIDTHS = [1, 5, 15, MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, 3 * HOUR, 6 * HOUR, DAY, 7 * DAY, 30 * DAY];
const WIDEST = 365 * DAY;

export interface Activity {
  bucket_seconds: number;
  /** Oldest first and without gaps. None if nothing matches. */
  buckets: { from: string; count: number }[];
  total: number;
  /** Whether older matches may have gone uncounted. */
  is_capped: boolean;
}

/** Counts the events that match, in buckets as narrow as will cover them. */
export async function eventActivity(
  { db }: ReadContext,
  reader: Reader,
  query: EventQuery,
  maxCounted = MAX_COUNTED,
): Promise<Activity> {
  const latest = db
    .selectFrom('journal')
    .select('recorded_at')
    .where((eb) => eb.and([visibleTo(reader), ...conditionsFor(eventFilters, query)]))
    .orderBy('position', 'desc')
    .limit(maxCounted);
  const { rows } = await sql<{ width: number; bucket: number; count: number }>`
    with latest as materialized (select floor(date_part('epoch', recorded_at))::bigint as second from ${latest} matches),
    chosen as materialized (
      select coalesce(min(width), ${WIDEST}) as width from unnest(${WIDTHS}::bigint[]) width
      where (select max(second) - min(second) from latest) < width * ${MAX_BUCKETS - 1})
    select width, second / width as bucket, count(*) from latest, chosen group by 1, 2 order by 2`.execute(db);

  const [first, last] = [rows[0], rows.at(-1)];
  if (!first || !last) return { bucket_seconds: 1, buckets: [], total: 0, is_capped: false };
  const counts = new Map(rows.map((row) => [row.bucket, row.count]));
  const length = Math.max(MIN_BUCKETS, last.bucket - first.bucket + 1);
  const buckets = Array.from({ length }, (_, index) => {
    const bucket = last.bucket - length + 1 + index;
    return { from: new Date(bucket * last.width * 1000).toISOString(), count: counts.get(bucket) ?? 0 };
  });
  const total = rows.reduce((sum, row) => sum + row.count, 0);
  return { bucket_seconds: last.width, buckets, total, is_capped: total === maxCounted };
}
