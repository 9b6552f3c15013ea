-- table: invoices
-- to: bigint
-- The rows of history show that the backfill fires none of these, and that the application fires them as ever.
create table invoices (id <<int|bigint>> primary key, amount int, revision int not null default 0, words tsvector, memo text);
create table lines (invoice_id <<int|bigint>> references invoices on update cascade, amount int);
create table history (invoice bigint, what text);
insert into invoices (id, amount) select n, n from generate_series(1, 300) n;
insert into lines select id, 1 from invoices;
create function revise() returns trigger language plpgsql set work_mem = '8MB' as $$ begin new.revision := old.revision + 1; return new; end $$;
create function record() returns trigger language plpgsql security definer as $$ begin insert into history values (new.id, tg_name); return null; end $$;
create function tally() returns trigger language plpgsql as $$ begin insert into history select count(*), tg_name from changed; return null; end $$;
create function note() returns trigger language plpgsql as $$ begin insert into history values (null, tg_name || tg_argv[0]); return null; end $$;
create function assign() returns trigger language plpgsql as $$ begin new.id := coalesce(new.id, new.amount + 50000); return new; end $$;
create trigger revise before update on invoices for each row when (old.* is distinct from new.*) execute function revise();
create trigger audit after insert or update on invoices for each row execute function record();
create trigger renumbered after update of id, memo on invoices for each row when (old.id <> new.id and new.id > 0) execute function record();
create trigger "~~ assign" before insert on invoices for each row execute function assign();
create trigger "überall" before insert on invoices for each row execute function assign();
create trigger search before insert or update on invoices for each row execute function tsvector_update_trigger(words, 'pg_catalog.simple', memo);
create trigger tally after update on invoices referencing new table as changed for each statement execute function tally();
create constraint trigger at_commit after update on invoices from lines deferrable initially deferred
  for each row when (new.id > 0 or new.amount > 0) execute function record();
create trigger asleep after update on invoices for each row when (new.id > 0) execute function record();
create trigger on_replicas after update of id on invoices for each row execute function record();
create trigger everywhere after update on lines for each statement execute function note(') WHEN (EXECUTE');
create trigger same before update on lines for each row execute function suppress_redundant_updates_trigger();
create trigger theirs before update on lines for each row execute function platform.double();
alter table invoices disable trigger asleep, enable replica trigger on_replicas;
alter table lines enable always trigger everywhere;
comment on trigger audit on invoices is 'muted';
comment on trigger renumbered on invoices is 'carried';
comment on constraint at_commit on invoices is 'its constraint';
-- @superuser
create schema platform;
grant usage on schema platform to app_owner;
create function platform.double() returns trigger language plpgsql as $$ begin new.amount := new.amount * 2; return new; end $$;
-- @writes
insert into invoices (amount) values ({n});
update invoices set amount = 0 where id = {n};
update invoices set id = 7000{n} where id = 10{n};
insert into invoices (id, amount) values (2{n}, 5) on conflict (id) do update set amount = excluded.amount;
