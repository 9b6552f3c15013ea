-- table: readings
-- column: id
-- to: bigint
-- Partitions at depth on both sides of a foreign key. Each round of writes makes more.
create schema archive;
create table readings (id <<serial|bigserial>>, day int, value int default 0, previous <<int|bigint>>, primary key (id, day), check (id > 0))
  partition by range (day);
create table readings_early partition of readings for values from (0) to (100) partition by hash (day);
create table readings_early_0 partition of readings_early for values with (modulus 2, remainder 0);
create table archive.readings_early_0 partition of readings_early for values with (modulus 2, remainder 1);
create table readings_late (gone text, value int, previous <<int|bigint>>, day int not null, id <<int|bigint>> constraint late_id not null,
  constraint late_key primary key (id, day), constraint readings_id_check check (id > 0), constraint late_only check (id < 1000000));
alter table readings_late drop gone;
create index late_by_value on readings_late (value, id);
alter table readings attach partition readings_late for values from (100) to (1000);
create index on readings (value, id);
create unique index on readings (day, id) where value > 0;
alter table readings add constraint also_unique unique (day, id, value);
create index on readings_early ((id % 4));
alter table readings_late replica identity using index late_key, alter id set statistics 7;
comment on index late_by_value is 'its own name';
create table flags (reading_id <<int|bigint>> not null, day int, kind int, primary key (reading_id, kind)) partition by list (kind);
create table flags_1 partition of flags for values in (1);
create table flags_more partition of flags for values in (2, 3) partition by list (kind);
create table flags_2 partition of flags_more for values in (2);
create table flags_3 partition of flags_more default;
alter table flags add constraint flagged foreign key (reading_id, day) references readings on delete cascade deferrable;
create table remarks (reading_id <<int|bigint>>, day int, foreign key (reading_id, day) references readings);
create table late_remarks (reading_id <<int|bigint>>, day int, foreign key (reading_id, day) references readings_late);
create table visits (reading_id <<int|bigint>>, day int, site int) partition by list (site);
create table visits_1 partition of visits (foreign key (reading_id, day) references readings) for values in (1);
create table visits_2 partition of visits for values in (2);
create table empty (reading_id <<int|bigint>>, day int, foreign key (reading_id, day) references readings_late) partition by range (day);
create index on empty (reading_id);
insert into readings (day, value) select n, n from generate_series(1, 300) n;
insert into flags select id, day, id % 3 + 1 from readings;
insert into remarks select id, day from readings where id > 90;
insert into late_remarks select id, day from readings where id > 200;
insert into visits select id, day, id % 2 + 1 from readings where id > 90;
alter table readings add foreign key (previous, day) references readings;
create function bump() returns trigger language plpgsql as $$ begin new.value := new.value + 1; return new; end $$;
create trigger bump before update on readings for each row execute function bump();
create trigger keyed before update of id on readings for each row execute function bump();
alter table readings_late disable trigger bump, disable trigger keyed;
create view latest as select id, value from readings group by id, day;
-- @writes
create table readings_{n} partition of readings for values from ({n}000) to ({n}999);
create table flags_1{n} partition of flags for values in (1{n});
with r as (insert into readings (day, value) values ({n}, {n}), ({n}500, {n}) returning id, day)
  insert into flags (reading_id, day, kind) select id, day, 1{n} from r;
update readings set value = 7 where id = 4{n};
update flags set kind = 1{n} where reading_id = 5{n};
delete from readings where id = {n}0;
