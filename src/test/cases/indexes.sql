-- table: tickets
-- to: bigint
-- tablespace: elsewhere owner app_owner
-- warns: deferrable
create table tickets (
  id <<serial|bigserial>> constraint tickets_key primary key with (fillfactor = 80) using index tablespace elsewhere,
  queue text, closed bool default false, tags text[], shout text generated always as (upper(queue)) stored,
  constraint positive check (id > 0),
  constraint queue_position unique (queue, id) include (closed) deferrable initially deferred);
create table notes (
  ticket_id <<int|bigint>> constraint has_ticket not null default 1 constraint note_owner references tickets match full,
  place int not null, body text, see_also <<smallint|bigint>> references tickets,
  constraint not_itself check (see_also <> ticket_id) no inherit);
create index open_tickets on tickets (queue text_pattern_ops, id desc nulls last) tablespace elsewhere where not closed;
create index recent_only on tickets (queue collate "POSIX") where id > 100;
create index by_shard on tickets ((id % 16), abs(id));
create index covering on tickets (closed) include (id) with (deduplicate_items = off);
create index hashed on tickets using hash (id);
create index tagged on tickets using gin (tags, id) with (fastupdate = off);
create index spans on tickets using gist (id);
create unique index one_open on tickets (id, queue) where not closed;
create index by_range on notes using brin (ticket_id) with (pages_per_range = 8);
create index mentions_id on notes (body) where body <> 'ticket_id WHERE (';
create index twice on notes (ticket_id);
create index twice_again on notes (ticket_id);
create unique index note_identity on notes (ticket_id, place);
-- 15+ alter table notes add constraint one_link unique nulls not distinct (see_also, ticket_id, place);
alter table notes replica identity using index note_identity, cluster on twice_again;
alter table tickets cluster on tickets_key, alter id set statistics 500, alter id set (n_distinct = -1);
alter index by_shard alter 1 set statistics 200;
create statistics ticket_queue (ndistinct, mcv) on id, queue from tickets;
create statistics ticket_shard on (id % 16), closed from tickets;
alter statistics ticket_queue set statistics 50;
comment on statistics ticket_queue is 'together';
comment on column tickets.id is 'The ticket''s \ number';
comment on constraint note_owner on notes is 'a foreign key';
comment on constraint positive on tickets is 'a check';
comment on constraint tickets_key on tickets is 'a key';
comment on constraint queue_position on tickets is 'a unique constraint';
comment on index tickets_key is 'its index';
comment on index by_shard is 'an index';
-- 18+ comment on constraint has_ticket on notes is 'not null';
-- 18+ alter table notes add constraint wishful check (ticket_id < 0) not enforced;
grant select (id, queue), update (id) on tickets to app_reader with grant option;
grant references (ticket_id) on notes to public;
insert into tickets (queue, tags) select 'q' || n % 7, '{a}' from generate_series(1, 300) n;
insert into notes select n, 1, 'x', nullif(n % 50 + 1, n) from generate_series(1, 300) n;
alter table notes add constraint unchecked check (ticket_id < 1000000) not valid;
-- 18+ alter table tickets add constraint queued not null queue not valid;
-- @superuser
create extension btree_gin;
create extension btree_gist;
-- @writes
insert into tickets (queue) values ('round {n}');
insert into notes (place, body) values (1{n}, 'default parent');
update notes set see_also = 20{n} where ticket_id = 10{n};
