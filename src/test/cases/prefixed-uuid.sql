-- table: parcels
-- to: uuid
-- strip-prefix: par_
-- A child that is written after cutover has to get its parent's unusual spelling back.
create table parcels (id varchar(50) primary key default 'par_' || gen_random_uuid(), weight int not null default 0);
create table scans (parcel_id varchar(50) not null references parcels on update cascade, place text);
create index on scans (parcel_id);
insert into parcels (id) select 'par_' || md5(n::text)::uuid from generate_series(1, 400) n;
insert into parcels (id) values ('par_ABCDEF01-2345-4789-ABCD-EF0123456789');
insert into scans select id, 'depot' from parcels;
-- @writes
insert into parcels (id) values ('{{par_}}00000000-0000-4000-8000-00000000000{n}');
insert into scans (parcel_id, place) values ('{{par_}}00000000-0000-4000-8000-00000000000{n}', 'new'), ('{{par_}}ABCDEF01-2345-4789-ABCD-EF0123456789', 'round {n}');
update parcels set weight = weight + 1;
-- @expect
alter table scans drop constraint scans_parcel_id_fkey, alter parcel_id type uuid using substr(parcel_id, 5)::uuid;
alter table parcels alter id drop default, alter id type uuid using substr(id, 5)::uuid, alter id set default gen_random_uuid();
alter table scans add foreign key (parcel_id) references parcels on update cascade;
