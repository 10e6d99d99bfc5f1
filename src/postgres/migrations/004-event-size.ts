export const eventSize = `
-- Lets a reader end its page by bytes without first reading the events that it leaves out.
alter table events add column size integer not null generated always as (octet_length(data::text)) stored;
`;
