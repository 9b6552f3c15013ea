-- table: tags
-- to: uuid
-- strip-prefix: tag_
-- reference: posts.tag_ids
-- reference: posts.pinned
create table tags (id <<text|uuid>> primary key);
create table posts (title text, tag_ids <<text|uuid>>[] not null default '{}',
  pinned <<varchar(36)|uuid>>[] default array['<<tag_|>>00000000000040008000000000000001'::<<text|uuid>>]);
create index on posts using gin (tag_ids);
insert into tags select ('<<tag_|>>00000000-0000-4000-8000-00000000000' || n)::<<text|uuid>> from generate_series(1, 9) n;
insert into posts values ('empty', '{}', null),
  ('spelled', '{<<tag_|>>A0000000000040008000000000000002,NULL,<<tag_|>>00000000-0000-4000-8000-000000000001}', '{}'),
  ('square', '[0:1][5:5]={ {<<tag_|>>00000000-0000-4000-8000-000000000003},{NULL} }', '[0:0]={<<tag_|>>00000000000040008000000000000004}');
-- @writes
insert into posts (title) values ('default {n}');
insert into posts (title, tag_ids, pinned) values
  ('new {n}', '[3:3][0:1]={ {NULL,{{tag_}}00000000-0000-4000-8000-00000000000{n} } }', '{ {{tag_}}0000000000004000800000000000000{n} }');
update posts set tag_ids[0][5] = '{{tag_}}00000000-0000-4000-8000-00000000000{n}' where title = 'square';
