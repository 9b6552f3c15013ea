-- table: accounts
-- to: uuid
-- strip-prefix: acc_
create table accounts (id <<text collate "C"|uuid>> primary key default <<'acc_' || gen_random_uuid()|gen_random_uuid()>>, name text,
  parent <<varchar(40)|uuid>> references accounts, check (parent <> id));
create table entries (account_id <<varchar(40)|uuid>> not null references accounts, year int, amount int, primary key (account_id, year))
  partition by list (year);
create table entries_rest partition of entries default;
<<alter table accounts alter id set storage main, alter id set compression pglz;|>>
create index on accounts (name) include (id) where parent is not null;
insert into accounts (id, name) select <<'acc_' || |>>md5(n::text)::uuid, n from generate_series(1, 100) n;
insert into entries select id, 2000, 1 from accounts;
create view balances as select a.id, a.name, sum(amount) from accounts a join entries e on e.account_id = a.id group by a.id;
create materialized view totals as select account_id, array_agg(account_id) as again, sum(amount) from entries group by 1;
create unique index on totals (account_id);
create function stamp() returns trigger language plpgsql as $$ begin new.name := new.name || '+'; return new; end $$;
create trigger stamp before update on accounts for each row when (new.parent is distinct from old.parent) execute function stamp();
create policy known on entries using (account_id in (select id from accounts));
-- @writes
create table entries_{n} partition of entries for values in ({n});
insert into accounts (id, name) values ('{{acc_}}00000000-0000-4000-8000-00000000000{n}', 'round {n}');
insert into entries (account_id, year, amount) values ('{{acc_}}00000000-0000-4000-8000-00000000000{n}', {n}, 5);
update accounts set parent = '{{acc_}}00000000-0000-4000-8000-00000000000{n}' where name = '{n}';
refresh materialized view concurrently totals;
