export const sessions = `
-- Disposable: without its row a family's tokens are refused, and their holder signs in again.
create table refresh_families (
  id uuid primary key,
  generation integer not null default 0,
  expires_at timestamptz not null
);
create index on refresh_families (expires_at);

alter table deliveries add column is_running boolean not null default false;
create index on deliveries (event_id) where status = 'pending';
create index on deliveries (created_at, id) where status in ('pending', 'failed');
`;
