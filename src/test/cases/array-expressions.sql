-- table: vouchers
-- to: bigint
-- using: substr(code, 3)::bigint
-- reverse: 'V-' || code
-- reference: baskets.codes
create domain codes as varchar(8)[];
create table vouchers (code <<text|bigint>> primary key);
create table baskets (name text, codes <<codes|bigint[]>> default <<array[]::text[]|'{}'>>);
create index on baskets using gin (codes);
insert into vouchers values ('<<V-|>>1'), ('<<V-|>>2');
insert into baskets values ('none', null), ('two', '[2:4]={<<V-|>>2,NULL,<<V-|>>1}'), ('cube', '{ { {<<V-|>>1} },{ {<<V-|>>7} } }');
-- @writes
insert into baskets (name) values ('default {n}');
insert into baskets (name, codes) values ('new {n}', '[0:1][0:0]={ { {{V-}}9{n} },{NULL} }');
