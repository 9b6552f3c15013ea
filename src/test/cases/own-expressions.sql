-- table: vouchers
-- to: bigint
-- using: substr(code, 3)::bigint
-- reverse: 'V-' || code
-- default: 7
create table vouchers (code text primary key default 'V-7', value int);
create table redemptions (voucher text references vouchers on delete cascade, day date);
insert into vouchers select 'V-' || n, n from generate_series(100, 400) n;
insert into redemptions select code, '2024-02-29' from vouchers where value % 3 = 0;
-- @writes
insert into vouchers (code, value) values ('{{V-}}9{n}', {n});
insert into redemptions (voucher) values ('{{V-}}9{n}');
delete from vouchers where code = '{{V-}}1{n}2';
-- @expect
alter table redemptions drop constraint redemptions_voucher_fkey, alter voucher type bigint using substr(voucher, 3)::bigint;
alter table vouchers alter code drop default, alter code type bigint using substr(code, 3)::bigint, alter code set default 7;
alter table redemptions add foreign key (voucher) references vouchers on delete cascade;
