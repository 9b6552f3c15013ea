-- table: authors
-- to: bigint
-- warns: materialized-view
-- warns: row-type
create schema reports;
grant usage, create on schema reports to analyst;
create table authors (id <<serial|bigserial>> primary key, name text, mentor <<int|bigint>> references authors, traits hstore);
create table books (id serial primary key, author_id <<int|bigint>> references authors, title text);
create table awards (book_id int references books, prize text);
create table log (author bigint, what text);
insert into authors (name, mentor) select n, nullif(n / 2, 0) from generate_series(1, 60) n;
insert into books (author_id, title) select n % 60 + 1, n from generate_series(1, 200) n;
create function label(authors) returns text language sql as 'select $1.name';
create view output with (security_barrier) as
  select a.id, a.name, count(*) as books from authors a join books b on b.author_id = a.id group by a.id;
create view reports.prolific (who, called) as select id, name from output where books > 2;
create view named as select id, name from authors where name is not null with local check option;
-- 15+ alter view named set (security_invoker);
alter view named alter name set default 'anonymous';
create view only_by_key as select a.name, label(a) from authors a group by a.id;
create recursive view lineage (id, depth) as
  select id, 0 from authors where mentor is null union all select a.id, depth + 1 from authors a join lineage l on a.mentor = l.id;
create view alike as select a.id, array_agg(b.id) as others, sum(b.id) from authors a join authors b on a.traits is not distinct from b.traits group by 1;
create view joined as select * from (select id as author_id, name from authors) a join books using (author_id);
create materialized view shelf with (fillfactor = 70) as select author_id, count(*) from books group by 1;
create unique index shelf_key on shelf (author_id);
create index on shelf ((author_id % 4)) where count > 1;
alter materialized view shelf cluster on shelf_key, alter author_id set statistics 20;
create statistics shelf_statistics on author_id, count from shelf;
create view on_shelf as select s.*, o.name from shelf s join output o on o.id = s.author_id;
create materialized view reports.top as select * from on_shelf where count > 3;
alter materialized view reports.top alter name set storage external;
create materialized view later as select id from authors with no data;
create index on later (id);
create view reports.theirs as select id from authors;
grant select on authors to analyst;
alter view reports.theirs owner to analyst;
grant select on output, shelf to app_reader with grant option;
grant select (who) on reports.prolific to public;
revoke truncate on named from app_owner;
comment on view reports.prolific is 'a view';
comment on column reports.prolific.who is 'its column';
comment on materialized view shelf is 'a materialized view';
comment on index shelf_key is 'its index';
create function add_book() returns trigger language plpgsql as
  $$ begin insert into books (author_id, title) values (new.author_id, new.title); return new; end $$;
create trigger add_book instead of insert on joined for each row execute function add_book();
comment on trigger add_book on joined is 'on a view';
create rule forget as on delete to output do instead update authors set name = null where id = old.id;
create view titles as select title from books;
create rule by_first as on insert to titles do instead insert into books (author_id, title) values (1, new.title);
create rule noted as on insert to books do also insert into log values (new.author_id, 'book');
create rule resting as on delete to awards do also insert into log select author_id, 'award' from books where id = old.book_id;
alter table awards disable rule resting;
comment on rule noted on books is 'a rule';
alter table books enable row level security;
alter table awards enable row level security;
create policy own on books for update to app_reader using (author_id = current_setting('app.author')::int) with check (author_id > 0);
create policy through_books on awards as restrictive using (exists (select from books b where b.id = book_id and b.author_id < 9));
create policy through_view on awards for select to app_reader, app_owner using (book_id in (select count from on_shelf));
comment on policy own on books is 'a policy';
alter default privileges grant delete on tables to app_reader;
-- @superuser
create extension hstore;
do $$ begin create role analyst role app_owner; exception when duplicate_object then null; end $$;
-- @writes
insert into named (name) values ('round {n}');
insert into joined (author_id, title) values ({n}, 'round {n}');
delete from output where id = 1{n};
refresh materialized view concurrently shelf;
refresh materialized view reports.top;
select count(*) from reports.prolific, lineage;
