-- table: things
-- to: bigint
-- strategy: copy
-- refused: Column copy of table public.snapshots depends on type public.things, and cannot be moved to the copy
-- refused: public.boats inherits from a table that is not copied
-- refused: public.bikes has its columns in another order
-- refused: Publication everything covers all tables
-- refused: Function public.total(public.things) is bound to a table that is copied
-- refused: Index unfinished on public.things is invalid
-- refused: Or try --strategy columns
create table things (id int primary key, size int);
create table snapshots (copy things);
create table floating (draught int);
create table boats () inherits (floating, things);
create table bikes (size int, id int not null);
alter table bikes inherit things;
create function add(sum int, thing things) returns int language sql as 'select sum + thing.size';
create aggregate total(things) (sfunc = add, stype = int, initcond = 0);
create index unfinished on things (size);
-- @superuser-afterwards
create publication everything for all tables;
update pg_index set indisvalid = false where indexrelid = 'unfinished'::regclass;
