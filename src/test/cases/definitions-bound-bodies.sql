-- table: orders
-- to: bigint
create table orders (id <<int|bigint>> primary key, total int);
create table invoices (order_id <<int|bigint>> references orders, code text);
create function total_of(wanted <<int|bigint>>) returns int language sql
  begin atomic select case when total > 0 then total end from orders where id = wanted; end;
create function doubled(wanted <<int|bigint>>) returns int language sql return 2 * total_of(wanted);
create function encoded(n <<int|bigint>>) returns text language sql as 'select to_hex(n)';
create function set_code() returns trigger language plpgsql as $$ begin new.code := encoded(new.order_id); return new; end $$;
create trigger set_code before insert on invoices for each row execute function set_code();
insert into orders values (255, 1);
-- @definitions
create function total_of(wanted bigint) returns int language sql
  begin atomic select case when total > 0 then total end from orders where id = wanted; end;
create function doubled(wanted bigint) returns int language sql return 2 * total_of(wanted);
create function encoded(n bigint) returns text language sql as 'select to_hex(n)';
-- @writes
insert into orders (id, total) values ({n}, doubled(255));
insert into invoices (order_id) values ({n});
