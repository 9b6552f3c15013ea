-- A table with its stored columns, and the size of all its partitions.
SELECT format('%I.%I', nspname, relname) AS name, relkind = 'p' AS partitioned, size.rows, size.pages,
       (pg_identify_object('pg_class'::regclass, coalesce(pg_partition_root(c.oid), c.oid), 0)).identity AS root,
       ARRAY(SELECT jsonb_build_object('name', quote_ident(attname), 'spelling', attname, 'type', format_type(atttypid, atttypmod))
             FROM pg_attribute
             WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
             ORDER BY attnum) AS columns
FROM pg_class c
JOIN pg_namespace n ON n.oid = relnamespace
CROSS JOIN LATERAL (
  SELECT coalesce(sum(CASE WHEN part.reltuples > 0 AND part.relpages > 0
                           THEN (part.reltuples::float8 * pages / part.relpages)::bigint
                           ELSE pg_stat_get_live_tuples(part.oid) END), 0) AS rows,
         coalesce(sum(pages), 0) AS pages
  FROM (SELECT c.oid UNION SELECT relid FROM pg_partition_tree(c.oid)) tree
  JOIN pg_class part ON part.oid = tree.oid AND part.relkind = 'r'
  CROSS JOIN LATERAL (SELECT pg_relation_size(part.oid) / current_setting('block_size')::int AS pages) file) size
WHERE c.oid = to_regclass(?)
