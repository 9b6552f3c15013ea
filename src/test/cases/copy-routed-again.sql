-- table: parcels
-- to: uuid
-- strip-prefix: par_
-- strategy: copy
-- A uuid has another hash than its text, so rows change their partition.
create table parcels (id <<text|uuid>> primary key, weight int not null default 0) partition by hash (id);
create table parcels_0 partition of parcels for values with (modulus 2, remainder 0);
create table parcels_1 partition of parcels for values with (modulus 2, remainder 1);
create table scans (parcel_id <<text|uuid>> not null references parcels on update cascade, place text);
insert into parcels (id) select <<concat('par_', md5(n::text)::uuid)|md5(n::text)::uuid>> from generate_series(1, 200) n;
insert into scans select id, 'depot' from parcels;
-- @writes
insert into parcels (id) values ('{{par_}}00000000-0000-4000-8000-00000000000{n}');
update parcels set id = '{{par_}}00000000-0000-4000-8000-00000000001{n}' where id = '{{par_}}00000000-0000-4000-8000-00000000000{n}';
insert into scans values ('{{par_}}00000000-0000-4000-8000-00000000001{n}', 'new');
update parcels set weight = weight + 1;
