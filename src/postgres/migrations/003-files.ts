export const files = `
-- A file has no hash until its last chunk is stored.
create table files (
  id uuid primary key,
  sha256 text unique,
  size bigint,
  created_at timestamptz not null default now()
);

create table file_chunks (
  file_id uuid not null references files on delete cascade,
  number integer not null,
  bytes bytea not null,
  primary key (file_id, number)
);
`;
