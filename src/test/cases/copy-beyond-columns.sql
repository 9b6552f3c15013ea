-- table: things
-- to: bigint
-- strategy: copy
-- All that shadow columns have to refuse.
create table things (id <<serial|bigserial>> primary key, doubled bigint generated always as (id * 2) stored, size int);
create table shards (thing_id <<int|bigint>> not null references things, note text) partition by range (thing_id);
create table shards_low partition of shards for values from (0) to (50);
create table shards_rest partition of shards default;
create table buckets (thing_id <<int|bigint>> references things, n int, primary key (thing_id, n)) partition by hash (thing_id);
create table buckets_0 partition of buckets for values with (modulus 2, remainder 0);
create table buckets_1 partition of buckets for values with (modulus 2, remainder 1);
create table derived (raw int, thing_id <<int|bigint>> generated always as (raw + 1) stored references things);
create table bookings (thing_id <<int|bigint>> references things, during int4range, constraint no_overlap exclude using gist (thing_id with =, during with &&));
create function newest() returns bigint begin atomic select max(id) from things; end;
create function large(thing things) returns boolean language sql as 'select thing.size > 50';
create function listed() returns setof things language sql as 'select * from things';
create function "Size of"(thing bigint) returns int begin atomic select size from things where id = thing; end;
create function "Size of"(low int, high int) returns bigint return (select sum(size) from things where id between low and high);
create function bound() returns setof things begin atomic select * from things; end;
create view renamed as select n from bound() b (n) union all select n from things t (n);
create view large_things as select id from things t where large(t);
comment on function large is 'More than fifty.';
revoke execute on function listed from public;
create rule frozen as on update to derived do instead nothing;
insert into things (size) select n from generate_series(1, 100) n;
alter table things add constraint small check (size < 90 and id > 0) not valid;
insert into shards select id, 'first' from things;
insert into buckets select id, 1 from things;
insert into derived values (1), (2);
insert into bookings values (1, '[1,5)'), (1, '[5,9)');
-- @superuser
create extension btree_gist;
-- @writes
insert into things (size) values ({n});
update shards set thing_id = thing_id + 40 where thing_id = 1{n};
update buckets set thing_id = thing_id + 1, n = 2 where thing_id = {n}0;
insert into derived values ({n});
insert into bookings values (2, int4range({n}, {n} + 1));
delete from shards where thing_id = newest() - 30;
