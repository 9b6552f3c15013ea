-- table: tags
-- to: bigint
-- reference: posts.tag_ids
-- reference: posts.pinned
-- reference: logs.tag_ids
-- warns: array-operand
create table tags (id <<serial|bigserial>> primary key);
create table posts (title text, tag_ids <<int|bigint>>[] not null default '{}' check (cardinality(tag_ids) < 9),
  pinned <<smallint|bigint>>[] default '{1,2}');
create index on posts using gin (tag_ids);
create table logs (day int, tag_ids <<int|bigint>>[]) partition by list (day);
create table logs_rest partition of logs default;
create view tagged as select title, t.id from posts join tags t on t.id = any (tag_ids);
insert into tags select from generate_series(1, 20);
insert into posts values ('order', '{3,1,2,1}', null), ('nulls', '{NULL,7,NULL}', '{NULL}'), ('empty', '{}', '{}'),
  ('bounds', '[-2:0]={4,5,6}', '[0:0]={9}'), ('square', '[0:1][5:6]={{1,2},{NULL,4}}', '{{{1}}}');
insert into logs values (1, '{2147483647,-2147483648}');
-- @writes
insert into posts (title) values ('default {n}');
insert into posts (title, tag_ids) values ('new {n}', '[3:4][1:1]={ { {n} },{NULL} }');
update posts set tag_ids[1] = {n} where title = 'bounds';
update logs set tag_ids = tag_ids || {n};
