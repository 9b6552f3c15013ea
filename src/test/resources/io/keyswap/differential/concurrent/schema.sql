-- Rows with a tag below zero belong to the background sessions, and the others to the statements in lockstep.
create extension citext;
create type mood as enum ('calm', 'glad', 'sad');
create type pair as (day date, share float8);
create function canonical(text) returns text immutable language plpgsql as 'begin return lower($1); end';

create table accounts (id {key column} primary key, balance int not null default 0, {columns}, unique (tag));
create table rates ({reference} not null, k {rates} not null, {columns}, primary key (account_id, k, tag));
create table marks ({reference}, k {marks} not null, {columns}, unique (k, tag),
  constraint no_clash exclude using gist (during with =));
create table events ({reference}, k {events}, {columns});
create table parts ({reference}, k {parts} not null, {columns}, primary key (slot, k, tag)) partition by list (slot);
create table parts_0 partition of parts for values in (0);
create table parts_1 partition of parts for values in (1);
create table parts_rest partition of parts default;
create index accounts_label on accounts (canonical(label));
create index rates_label on rates (canonical(label));
create index events_label on events (canonical(label));
comment on constraint sane on rates is 'as it was';
comment on column marks.account_id is 'as it was';

-- An account's balance is the sum of its journal. In each of the other two rules, somebody must stay on call.
create table journal ({reference} not null, amount int not null);
create table guards ({reference}, tag int primary key, changes int not null default 0);
create table doctors ({reference}, on_call boolean not null);
create table nurses (on_call boolean not null);

create function pay_procedural(which int) returns int language plpgsql as $$
declare
  account record;
begin
  select id into account from public.accounts where tag = which;
  update public.accounts set amount = amount + 1 where id = account.id;
  return found::int;
end $$;
create function whole_account(which int) returns setof accounts language sql as 'select * from accounts where tag = which';
create function held_up(n int) returns int immutable language plpgsql as $$
begin
  perform pg_advisory_xact_lock_shared(7);
  return n;
end $$;
create function amend() returns trigger language plpgsql as $$
begin
  execute format('update public.%I set %s where tag = $1', tg_argv[0], tg_argv[1]) using new.tag;
  return null;
end $$;
create function count_up() returns trigger language plpgsql as $$
begin
  new.amount := new.amount + 1;
  return new;
end $$;

insert into accounts (id, tag) overriding system value select {key of n}, n from generate_series(-8, 60) n where n <> 0;
insert into guards (account_id, tag) select id, tag from accounts where tag in (-1, -2);
insert into doctors select id, true from accounts where tag = -1;
insert into nurses values (true);
grant select, insert, update, delete on all tables in schema public to {clerk};
grant create on schema public to {heir};
create view holdings as select id, tag, amount from accounts;
create function pay_atomic(which int) returns int language sql
begin atomic
  update accounts set amount = amount + 1 where tag = which returning 1;
end;
