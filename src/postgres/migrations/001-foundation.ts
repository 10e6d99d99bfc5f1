export const foundation = `
create table installation (
  singleton boolean primary key default true check (singleton),
  id uuid not null default gen_random_uuid(),
  master_key_check text not null,
  log text check (log in ('postgres', 'eventstore'))
);

create function refuse_change() returns trigger language plpgsql as $$
begin
  raise exception '% is append-only', tg_table_name;
end $$;

create table events (
  position bigint primary key,
  id uuid not null,
  stream text collate "C" not null,
  version integer not null,
  type text not null,
  schema_version integer not null,
  recorded_at timestamptz not null,
  data json not null,
  metadata json not null,
  unique (stream, version)
);
create trigger append_only before update or delete or truncate on events
  for each statement execute function refuse_change();

-- The lock is taken before positions are drawn and held to commit, so commit order is position order: a reader
-- that has seen position n can never later find a new event below it. Answers the streams that were appended to.
create function append_events(batch json) returns setof text language plpgsql as $$
begin
  perform pg_advisory_xact_lock(1, 1);
  return query
    with appended as (
      insert into events
      select (select coalesce(max(position), 0) from events) + row_number() over (order by incoming.n),
        id, stream, version, type, schema_version, recorded_at, data, metadata
      from json_to_recordset(batch) as incoming(
        n integer, expected integer, id uuid, stream text, version integer, type text, schema_version integer,
        recorded_at timestamptz, data json, metadata json)
      where incoming.expected = (select coalesce(max(version), 0) from events where stream = incoming.stream)
      returning stream)
    select stream from appended;
end $$;

create table chain (
  position bigint primary key,
  event_id uuid not null,
  hash text not null
);
create trigger append_only before update or delete or truncate on chain
  for each statement execute function refuse_change();

create table checkpoints (
  name text primary key,
  position bigint not null default 0,
  cursor text,
  hash text not null default repeat('0', 64),
  layout text
);
insert into checkpoints (name) values ('read_models'), ('dispatcher');

-- A null key is the tombstone of an erasure.
create table sealing_keys (
  id uuid primary key,
  wrapped_key text
);

create table deliveries (
  id uuid primary key,
  position bigint not null,
  event_id uuid not null,
  handler text not null,
  target text not null,
  status text not null default 'pending',
  attempts integer not null default 0,
  retry integer not null default 0,
  due_at timestamptz not null default now(),
  queued_at timestamptz,
  last_error text,
  created_at timestamptz not null default now(),
  updated_at timestamptz not null default now(),
  unique (event_id, handler, target)
);
create index on deliveries (handler, due_at) where status = 'pending';

create unlogged table rate_counters (
  key varchar(255) primary key,
  points integer not null default 0,
  expire bigint
);

-- A lock is [key, shared].
create function release_locks(locks jsonb) returns void language plpgsql as $$
declare
  held jsonb;
begin
  for held in select jsonb_array_elements(locks) loop
    if (held->>1)::boolean then
      perform pg_advisory_unlock_shared(hashtextextended(held->>0, 0));
    else
      perform pg_advisory_unlock(hashtextextended(held->>0, 0));
    end if;
  end loop;
end $$;

-- Grants each request all its locks or none. A sharer must also pass the key's gate, which a waiting exclusive
-- request closes.
create function try_locks(requests jsonb) returns setof boolean language plpgsql as $$
declare
  request jsonb;
  wanted jsonb;
  taken jsonb;
begin
  for request in select jsonb_array_elements(requests) loop
    taken := '[]';
    for wanted in select jsonb_array_elements(request) loop
      if (wanted->>1)::boolean then
        exit when not pg_try_advisory_xact_lock_shared(hashtextextended('gate:' || (wanted->>0), 0));
        exit when not pg_try_advisory_lock_shared(hashtextextended(wanted->>0, 0));
      else
        exit when not pg_try_advisory_lock(hashtextextended(wanted->>0, 0));
      end if;
      taken := taken || jsonb_build_array(wanted);
    end loop;
    if taken <> request then
      perform release_locks(taken);
    end if;
    return next taken = request;
  end loop;
end $$;
`;
