-- table: batches
-- to: bigint
create table batches (id smallint generated always as identity (start -10 increment -2 maxvalue -1 cache 1) primary key, label text);
create table items (batch_id int not null references batches, place int, primary key (batch_id, place));
comment on sequence batches_id_seq is 'counts down';
grant usage on sequence batches_id_seq to app_reader;
insert into batches (label) select n from generate_series(1, 300) n;
insert into items select id, 1 from batches;
-- @writes
with b as (insert into batches (label) values ('round {n}') returning id) insert into items (batch_id, place) select id, {n} from b;
-- @expect
alter table batches alter id type bigint;
alter table items alter batch_id type bigint;
