-- table: products
-- to: bigint
-- allow: publication
-- warns: publication
create table products (id <<serial|bigserial>> primary key, name text, cost int);
create table prices (product_id <<int|bigint>> references products, region int, amount int, primary key (product_id, region)) partition by list (region);
create table prices_rest partition of prices default;
create table reviews (product_id <<int|bigint>> references products, stars int);
alter table reviews replica identity full;
insert into products (name) select n from generate_series(1, 100) n;
insert into prices select id, 1, 1 from products where id > 50;
insert into reviews select id, 5 from products where id > 50;
create publication whole for table products, prices, reviews;
-- 15+ create publication catalogue for table products (id, name) where (id > 10), reviews where (product_id % 2 = 0);
-- 15+ create publication by_root for table prices (product_id, region) where (product_id > 0) with (publish_via_partition_root);
-- @writes
update products set name = 'round {n}' where id = 2{n};
update prices set amount = {n};
update reviews set stars = {n};
delete from products where id = 3{n};
