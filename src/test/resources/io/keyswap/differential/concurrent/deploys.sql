-- Each deploy is one transaction, and so is its revert. {t} is any of the tables after "on", or else any table.
-- Neither is sent while the condition after "when" is false in the migrated database.

-- deploy: add a column
alter table {t} add extra int default 3
-- revert
alter table {t} drop extra

-- deploy: add a column with a rewrite
alter table {t} add computed int generated always as (tag * 2) stored
-- revert
alter table {t} drop computed

-- deploy: rename a column
alter table {t} rename price to cost
-- revert
alter table {t} rename cost to price

-- deploy: drop a column
alter table {t} drop price
-- revert
alter table {t} add price int

-- deploy: replace a column
alter table {t} rename price to former_price;
alter table {t} add price int
-- revert
alter table {t} drop price;
alter table {t} rename former_price to price

-- deploy: exchange two columns
alter table {t} rename price to moving;
alter table {t} rename weight to price;
alter table {t} rename moving to weight
-- revert
alter table {t} rename price to moving;
alter table {t} rename weight to price;
alter table {t} rename moving to weight

-- deploy: retype a column
alter table {t} alter price type json using price::text::json
-- revert
alter table {t} alter price type int using price::text::int

-- deploy: retype a column with no rewrite
alter table {t} alter weight type oid
-- revert
alter table {t} alter weight type int

-- deploy: rewrite a column
alter table {t} alter amount type int using amount + 1

-- deploy: change a default
alter table {t} alter amount set default 5
-- revert
alter table {t} alter amount set default 0

-- deploy: require a value
update {t} set label = 'none' || tag where label is null;
alter table {t} alter label set default 'none', alter label set not null
-- revert
alter table {t} alter label drop default, alter label drop not null

-- deploy: delete duplicates and add a unique index
-- on: rates marks events
delete from {t} where tag in (select tag from {t} group by 1 having count(*) > 1);
create unique index {t}_once on {t} (tag)
-- revert
drop index {t}_once

-- deploy: add an index concurrently
-- on: accounts rates marks events
create index concurrently {t}_amount on {t} (amount)
-- revert
drop index concurrently {t}_amount

-- deploy: index the key
-- on: rates marks events parts
create index {t}_account on {t} (account_id, amount) where slot > 0
-- revert
drop index {t}_account

-- deploy: rename an index
-- on: accounts rates events
alter index {t}_label rename to {t}_renamed
-- revert
alter index {t}_renamed rename to {t}_label

-- deploy: replace a function and reindex
-- on: accounts
create or replace function canonical(text) returns text immutable language plpgsql as 'begin return reverse($1); end';
reindex table accounts; reindex table rates; reindex table events
-- revert
create or replace function canonical(text) returns text immutable language plpgsql as 'begin return lower($1); end';
reindex table accounts; reindex table rates; reindex table events

-- deploy: redefine a check
alter table {t} drop constraint sane, add constraint sane check (amount > -5)
-- revert
alter table {t} drop constraint sane, add constraint sane check (amount >= 0)

-- deploy: add a check unless it exists
-- on: accounts
alter table accounts drop constraint if exists known;
do $$ begin
  if not exists (select from pg_constraint where conname = 'known') then
    alter table accounts add constraint known check (slot < 100);
  end if;
end $$

-- deploy: redefine an exclusion constraint
-- on: marks
alter table marks drop constraint no_clash, add constraint no_clash exclude using gist (during with &&)
-- revert
alter table marks drop constraint no_clash, add constraint no_clash exclude using gist (during with =)

-- deploy: redefine a foreign key
-- on: marks events
alter table {t} drop constraint {t}_account_id_fkey,
  add foreign key (account_id) references accounts on update cascade on delete set null
-- revert
alter table {t} drop constraint {t}_account_id_fkey,
  add foreign key (account_id) references accounts on update cascade on delete cascade

-- After cutover, this rightly makes a rollback refuse.
-- deploy: add a referring table
-- on: accounts
-- when: pg_typeof((null::accounts).id)::text in ('integer', 'text')
create table late as select id as account_id, tag from accounts where tag > 0;
alter table late add foreign key (account_id) references accounts on update cascade on delete cascade
-- revert
drop table late

-- deploy: rename an enum's label
-- on: accounts
alter type mood rename value 'sad' to 'blue'
-- revert
alter type mood rename value 'blue' to 'sad'

-- deploy: exchange an enum's labels
-- on: accounts
alter type mood rename value 'calm' to 'moving';
alter type mood rename value 'glad' to 'calm';
alter type mood rename value 'moving' to 'glad'

-- deploy: remove comments
comment on table {t} is null;
comment on constraint sane on {t} is null;
comment on column marks.account_id is null
-- revert
comment on table {t} is 'back';
comment on constraint sane on {t} is 'back';
comment on column marks.account_id is 'back'

-- The last query finds what would stop DROP ROLE.
-- deploy: grant
grant select, update (amount) on {t} to app_reader
-- revert
revoke all on all tables in schema public from app_reader;
select exists (select from pg_shdepend join pg_database d on d.oid = dbid
  where refobjid = 'app_reader'::regrole and datname = current_database())

-- deploy: add a policy
alter table {t} enable row level security;
create policy everyone on {t} using (tag is not null)
-- revert
drop policy everyone on {t};
alter table {t} disable row level security

-- deploy: change the owner
alter table {t} owner to {heir}
-- revert
alter table {t} owner to app_owner

-- deploy: change the storage
-- on: accounts rates marks events
alter table {t} set (fillfactor = 70), alter label set storage external, alter amount set statistics 10, replica identity full
-- revert
alter table {t} reset (fillfactor), alter label set storage extended, alter amount set statistics -1, replica identity default

-- deploy: add a partition
-- on: parts
delete from parts where slot = 2;
create table parts_2 partition of parts for values in (2)
-- revert
drop table parts_2

-- deploy: attach a partition
-- on: parts
delete from parts where slot = 3;
create table parts_3 (like parts including all);
alter table parts attach partition parts_3 for values in (3)
-- revert
alter table parts detach partition parts_3;
drop table parts_3

-- A table that was away when its parent got a shadow column cannot be attached until the next command gives it one.
-- deploy: detach a partition
-- on: parts
-- when: to_jsonb(jsonb_populate_record(null::parts_1, '{"tag": 1}')) = to_jsonb(jsonb_populate_record(null::parts, '{"tag": 1}'))
alter table parts detach partition parts_1
-- revert
delete from parts where slot = 1;
alter table parts attach partition parts_1 for values in (1)

-- deploy: disable triggers
alter table {t} disable trigger user
-- revert
alter table {t} enable trigger user

-- deploy: add a trigger that changes its row
create trigger count_up before update on {t} for each row execute function count_up()
-- revert
drop trigger count_up on {t}

-- deploy: add a trigger that writes its table after an insert
create trigger amend_inserted after insert on {t} for each row when (pg_trigger_depth() = 0)
  execute function amend('{t}', 'amount = amount + 1')
-- revert
drop trigger amend_inserted on {t}

-- Its name comes after any other, so it fires last.
-- deploy: add a trigger that writes its table after an update
create trigger "~~amend" after update on {t} for each row when (pg_trigger_depth() = 0)
  execute function amend('{t}', 'amount = amount + 1')
-- revert
drop trigger "~~amend" on {t}

-- deploy: truncate
-- on: rates marks events parts parts_0
truncate {t}

-- deploy: vacuum full
vacuum full {t}

-- deploy: cluster
-- on: accounts rates events
cluster {t} using {t}_label
-- revert
alter table {t} set without cluster

-- deploy: reindex concurrently
-- on: accounts rates events
reindex table concurrently {t}
