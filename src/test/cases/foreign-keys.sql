-- table: sales.customers
-- to: bigint
-- reference: visits.visitor
-- warns: shared-sequence
-- warns: likely-reference
create schema sales;
create sequence numbers as <<int|bigint>> start 10 increment 3;
create table sales.customers (id <<int|bigint>> primary key default nextval('numbers'), region int not null default 1,
  favourite <<int|bigint>>, code text, unique (region, id), unique (code) include (id));
create table suppliers (id int primary key default nextval('numbers'));
create table profiles (customer <<int|bigint>> primary key references sales.customers on delete cascade on update cascade);
create table avatars (profile <<smallint|bigint>> references profiles on delete set null, wide bigint references profiles);
create table orders (region int, customer <<int|bigint>> default 10, code text references sales.customers (code),
  foreign key (region, customer) references sales.customers (region, id) match full on delete set default);
-- 15+ alter table orders add foreign key (region, customer) references sales.customers (region, id) on delete set null (customer);
create table partners (id <<int|bigint>> references sales.customers references suppliers);
create unlogged table baskets (customer <<int|bigint>> references sales.customers on delete restrict);
create table imports (customer <<int|bigint>>);
create table visits (visitor <<int|bigint>>, customer_id int);
create index on visits (visitor);
insert into sales.customers (code) select n from generate_series(1, 100) n;
insert into profiles select id from sales.customers;
insert into avatars select id, id from sales.customers where id < 100;
insert into orders select region, id, code from sales.customers where id < 100;
insert into suppliers values (10);
insert into partners values (10);
insert into imports values (10), (-1), (null);
insert into visits select nullif(n % 60, 0) from generate_series(1, 100) n;
alter table imports add constraint unchecked foreign key (customer) references sales.customers not valid;
-- 18+ alter table imports add constraint wishful foreign key (customer) references profiles not enforced;
alter table sales.customers add foreign key (favourite) references profiles deferrable initially deferred;
-- @writes
begin;
insert into sales.customers (id, favourite) values (90{n}, 90{n});
insert into profiles (customer) values (90{n});
commit;
insert into sales.customers default values;
insert into suppliers default values;
insert into visits (visitor) values (99{n});
delete from sales.customers where id = 250 + 3 * {n};
update sales.customers set id = 80{n} where id = 199 + 3 * {n};
