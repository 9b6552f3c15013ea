-- table: vehicles
-- to: bigint
-- only: columns
-- Partitioning as it was done before there were partitions, and a child of two parents.
create table vehicles (id <<serial|bigserial>> primary key, wheels int, constraint positive check (id > 0));
create table cars (primary key (id), check (wheels = 4)) inherits (vehicles);
create table taxis (licence text, check (id <> 999999)) inherits (cars);
create table bikes (wheels int, id <<int|bigint>> not null default 7, constraint positive check (id > 0));
alter table bikes inherit vehicles;
create table floating (draught int);
create table boats (hull text) inherits (floating, vehicles);
create table repairs (car_id <<int|bigint>> references cars);
create table old_repairs () inherits (repairs);
create index on taxis (id);
create function route() returns trigger language plpgsql as $$ begin insert into cars values (new.*); return null; end $$;
create trigger route before insert on vehicles for each row when (new.wheels = 4) execute function route();
insert into vehicles (wheels) select n % 5 from generate_series(1, 100) n;
insert into taxis (wheels) values (4);
insert into bikes (wheels, id) values (2, 500);
insert into boats (wheels) values (0);
insert into floating values (3);
insert into repairs select id from only cars;
insert into old_repairs values (12345);
-- @writes
create table vans_{n} () inherits (vehicles);
-- A new child has no copy trigger until keyswap next runs, and round 2 is verified before that.
insert into vans_{n} (wheels) select 6 where {n} <> 2;
insert into vehicles (wheels) values (3), (4);
insert into taxis (wheels) values (4);
insert into boats (wheels) values ({n});
update vehicles set id = id + 1000 where id = 500 + 1000 * ({n} - 1);
