-- table: "Sales ""Ops"""."Order; --"
-- to: bigint
create schema "Sales ""Ops""";
set search_path = "Sales ""Ops""";
create table "Order; --" ("Id %s $body$ ?" <<int|bigint>> generated always as identity constraint "it's \ :table" primary key, "select" text);
create table "order" ("user" <<int|bigint>> references "Order; --", newuser text, olduser text, "{1}" <<int|bigint>> references "Order; --");
create table "ORDER" ("größe_ääääääääääääääääääääääääääää" <<int|bigint>> not null references "Order; --", "a.b" int);
create table public."order" (names <<int|bigint>> references "Order; --", "new" <<int|bigint>> references "Order; --", "NAMES" <<int|bigint>> references "Order; --");
create index "WHERE" on "order" ("user") where "{1}" > 0;
create index "where" on "order" ("{1}", "user");
alter table "order" add constraint "a ""check""" check ("user" > 0 and newuser <> 'user');
create statistics "ON FROM" on "user", newuser from "order";
create view "a view?" as select o."Id %s $body$ ?" as "?", '"Sales ""Ops"""."order"' as text, '{"a":1}'::jsonb ? 'a' as has from "Order; --" o;
create materialized view "a :table %I" as select "user" from "order";
create unique index "100%" on "a :table %I" ("user");
create function "do it"() returns trigger language plpgsql as $$ begin new."a.b" := 1; return new; end $$;
create trigger "WHEN" before update on "ORDER" for each row execute function "do it"();
create policy "who's" on "order" using ("user" > 0);
insert into "Order; --" ("select") select n from generate_series(1, 50) n;
insert into "order" select n, 'new', 'old', n from generate_series(1, 50) n;
insert into "ORDER" select generate_series(1, 50);
insert into public."order" select n, n, n from generate_series(1, 50) n;
-- @writes
set search_path = "Sales ""Ops""";
insert into "Order; --" ("select") values ('round {n}');
insert into "order" ("user", "{1}") values (5{n}, 1);
insert into public."order" (names, "new", "NAMES") values (1, 2, {n});
refresh materialized view "a :table %I";
