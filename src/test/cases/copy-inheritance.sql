-- table: vehicles
-- to: bigint
-- strategy: copy
create table vehicles (id <<serial|bigserial>> primary key, wheels int, constraint positive check (id > 0));
create table cars (primary key (id), check (wheels = 4)) inherits (vehicles);
create table taxis (licence text, check (id <> 999999)) inherits (cars);
create table repairs (car_id <<int|bigint>> references cars);
create table old_repairs () inherits (repairs);
create function route() returns trigger language plpgsql as $$ begin insert into cars values (new.*); return null; end $$;
create trigger route before insert on vehicles for each row when (new.wheels = 4) execute function route();
insert into vehicles (wheels) select n % 5 from generate_series(1, 100) n;
insert into repairs select id from only cars;
insert into old_repairs values (12345);
-- @writes
create table vans_{n} () inherits (vehicles);
insert into vans_{n} (wheels) values (6);
insert into vehicles (wheels) values (3), (4);
insert into taxis (wheels) values (4);
update vehicles set wheels = 1 where wheels = {n} + 4;
