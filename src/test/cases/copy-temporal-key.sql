-- table: rooms
-- column: id
-- to: bigint
-- strategy: copy
-- since: 18
create table rooms (id <<int|bigint>>, during daterange, code bigint generated always as (id + 1) virtual, primary key (id, during without overlaps));
create table stays (room_id <<int|bigint>>, during daterange, foreign key (room_id, period during) references rooms (id, period during));
insert into rooms select n, '[2020-01-01,2030-01-01)' from generate_series(1, 20) n;
-- @superuser
create extension btree_gist;
-- @writes
insert into rooms values (10{n}, '[2020-01-01,2021-01-01)');
insert into stays values ({n}, '[2021-01-01,2021-01-05)');
