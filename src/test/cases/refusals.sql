-- table: things
-- to: bigint
-- only: columns
-- tablespace: elsewhere_closed
-- refused: public.shards.thing_id is in its table's partition key
-- refused: public.buckets.thing_id is in its table's partition key
-- refused: olumn doubled of table public.things depends on
-- refused: public.derived.thing_id is a generated column
-- refused: Exclusion constraint no_overlap
-- refused: Index unfinished on public.things is invalid
-- refused: Function public.newest() depends on column id
-- refused: Function public.listed() depends on type public.listing
-- refused: Column copy of table public.snapshots depends on type public.things
-- refused: View public.described does not work with the key's other type
-- refused: Constraint even on public.things does not work
-- refused: Rule frozen on public.derived would rewrite
-- refused: public.mixed.thing_id comes from several parents
-- refused: public.secrets forces row security
-- refused: public.typed cannot be changed
-- refused: public.remote cannot be changed
-- refused: public.strict.thing_id has the domain
-- refused: Table public.theirs has to change, but belongs to postgres
-- refused: View public.their_view has to change
-- refused: was granted to app_owner by app_reader
-- refused: The triggers of foreign key unwatched_thing_id_fkey
-- refused: Publication everything sends tables that change
-- refused: public.unwatched is in publication everything and has no replica identity
-- refused: break the NOT VALID constraint small
-- refused: Trigger guarded on public.strict has to be made again
-- refused: tablespace elsewhere_closed
-- refused: Function public.keep_history() copies whole rows
create table things (id serial primary key, doubled bigint generated always as (id * 2) stored, size int);
insert into things (size) values (1), (1), (500);
alter table things add constraint small check (size < 100) not valid;
create table shards (thing_id int references things) partition by hash (thing_id);
create table buckets (thing_id int references things) partition by list ((thing_id % 4));
create table derived (raw int, thing_id int generated always as (raw) stored references things);
create rule frozen as on update to derived do instead nothing;
create table bookings (thing_id int references things, during int4range, constraint no_overlap exclude using gist (thing_id with =, during with &&));
create index unfinished on things (id, size);
create function newest() returns bigint language sql return (select max(id) from things);
create view listing as select id from things;
create function listed() returns setof listing language sql as 'select * from listing';
create table snapshots (copy things);
create function is_even(int) returns bool language sql immutable as 'select $1 % 2 = 0';
create view described as select is_even(id) from things;
alter table things add constraint even check (is_even(id * 2));
create table secrets (thing_id int references things);
alter table secrets enable row level security, force row level security;
create type pair as (thing_id int);
create table typed of pair (foreign key (thing_id) references things);
create domain required as int not null;
create table strict (thing_id required references things);
create table unwatched (thing_id int references things);
create table spread (thing_id int references things);
create table also_spread (thing_id int);
create table mixed () inherits (spread, also_spread);
create publication everything for table unwatched;
create view passed_on as select id from things;
grant select on passed_on to app_reader with grant option;
create table history (at timestamptz, thing_id int);
create function keep_history() returns trigger language plpgsql as $$ begin insert into history select now(), new.*; return null; end $$;
create trigger keep_history after insert on spread for each row execute function keep_history();
-- @superuser
create extension btree_gist;
-- @superuser-afterwards
update pg_index set indisvalid = false where indexrelid = 'unfinished'::regclass;
create table theirs (thing_id int references things);
create view their_view as select id from things;
create foreign data wrapper nowhere;
create server nowhere foreign data wrapper nowhere;
create foreign table remote () inherits (spread) server nowhere;
alter foreign table remote owner to app_owner;
alter table unwatched disable trigger all;
create function locked() returns trigger language plpgsql as 'begin return new; end';
revoke all on function locked from public;
create trigger guarded before update on strict for each row execute function locked();
create index placed on unwatched (thing_id) tablespace elsewhere_closed;
set role app_reader;
grant select on passed_on to app_owner;
