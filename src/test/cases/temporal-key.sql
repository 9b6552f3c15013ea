-- table: rooms
-- column: id
-- to: bigint
-- only: columns
-- since: 18
-- refused: rooms_pkey
-- refused: olumn code of table public.rooms depends on
create table rooms (id int, during daterange, code bigint generated always as (id + 1) virtual, primary key (id, during without overlaps));
-- @superuser
create extension btree_gist;
