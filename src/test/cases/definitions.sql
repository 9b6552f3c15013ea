-- table: members
-- to: uuid
create schema auth;
create function auth.uid() returns uuid language sql stable as $$ select nullif(current_setting('app.uid', true), '')::uuid $$;
create table members (id <<text|uuid>> primary key, name text);
create function founder() returns <<text|uuid>> language sql stable as $$ select '00000000-0000-4000-8000-000000000001'::<<text|uuid>> $$;
create table notes (author <<text|uuid>> default founder() references members, body text, tag text) partition by list (body);
create table notes_rest partition of notes default;
create table "Audit" (line text);

create function is_admin(who <<text|uuid>>) returns boolean language sql stable security definer set search_path = ''
  as $$ select exists (select from public.members m where m.id = who and m.name = 'admin') $$;
revoke execute on function is_admin from public;
grant execute on function is_admin to app_reader;
comment on function is_admin is 'stays';
create function is_admin(level int) returns boolean language sql as 'select level > 8';
create function named(who <<text|uuid>>) returns setof members language sql as $$ select * from members where id = who $$;
create function tag() returns trigger language plpgsql as $$ declare who <<text|uuid>> := new.author; begin new.tag := left(who::text, 3); return new; end $$;
create trigger tag before insert on notes for each row execute function tag();

alter table members enable row level security;
alter table "Audit" enable row level security;
create policy own on members as restrictive for update to app_reader using (id = auth.uid()<<::text|>>) with check (name <> ';');
comment on policy own on members is 'stays too';
create policy admins on members using (is_admin(id));
create policy "Known" on "Audit" using (exists (select from members where id = auth.uid()<<::text|>>));
create view mine with (security_barrier) as select id, name from members where id = auth.uid()<<::text|>>;
create view mine_too as select id, name from members where id = <<lower(auth.uid()::text)|auth.uid()>>;
create view my_notes as select body from notes join mine on author = mine.id;
grant select on mine to app_reader;
insert into members values ('00000000-0000-4000-8000-000000000001', 'admin');
-- @definitions
/* The names; are found /* as; */ psql finds them. */
CREATE POLICY Own ON members AS RESTRICTIVE FOR UPDATE TO app_reader USING (id = auth.uid()) WITH CHECK (name <> ';');
create policy "Known" on public."Audit" using (exists (select from PUBLIC . "members" where id = auth.uid()));
create or replace view mine as select * from members where id = auth.uid();
create view mine_too as select id, name from members where id = auth.uid(); -- the same query as the other
alter table notes alter column author set default founder();
create function founder() returns members.id%type language sql stable as $$ select '00000000-0000-4000-8000-000000000001'::uuid $$;
create function is_admin(who uuid) returns boolean language sql stable security definer set search_path = ''
  as $$ select exists (select from public.members m where m.id = who and m.name = 'admin') $$;
create function named(who uuid) returns setof members language sql as $$ select * from members where id = who $$;
create or replace function tag() returns trigger language plpgsql as $$ declare who uuid := new.author; begin new.tag := left(who::text, 3); return new; end $$
-- @writes
insert into members (id, name) values ('00000000-0000-4000-8000-00000000001{n}', 'member {n}');
insert into notes (body) select name from named('00000000-0000-4000-8000-00000000001{n}') where is_admin(founder());
