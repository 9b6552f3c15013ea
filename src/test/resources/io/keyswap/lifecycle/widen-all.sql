-- Widens every integer column of a primary or foreign key with blocking DDL, around which the views are made again.
do $$
declare
  drops text[];
  creates text[];
  alters text[];
  statement text;
begin
  select array_agg(format('drop %s %s', kind, oid::regclass) order by oid desc),
         array_agg(concat(format('create %s %s as %s', kind, oid::regclass, rtrim(pg_get_viewdef(oid), ';')),
                          case when not relispopulated then ' with no data' end,
                          (select string_agg('; ' || pg_get_indexdef(indexrelid), '') from pg_index where indrelid = c.oid)) order by oid)
  into drops, creates
  from pg_class c, lateral (select case relkind when 'm' then 'materialized view' else 'view' end) k (kind)
  where relkind in ('v', 'm') and relnamespace = 'public'::regnamespace;

  select array_agg(distinct format('alter table %s alter %I type bigint', coalesce(pg_partition_root(conrelid), conrelid::regclass), attname))
  into alters
  from pg_constraint join pg_attribute on attrelid = conrelid and attnum = any (conkey)
  where contype in ('p', 'f') and connamespace = 'public'::regnamespace and atttypid::regtype::text in ('smallint', 'integer');

  foreach statement in array drops || alters || creates loop
    execute statement;
  end loop;
end $$
