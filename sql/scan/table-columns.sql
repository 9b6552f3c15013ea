-- The given tables and their partitions, each with the names of its columns and the name of its root. Nothing here locks a table.
SELECT c.oid::bigint, root::bigint, n.nspname AS schema, c.relname AS name, root::regclass::text AS sql,
       ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum) AS columns
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace, coalesce(pg_partition_root(c.oid)::oid, c.oid) AS root
WHERE c.relkind IN ('r', 'p') AND root = ANY (?::oid[])
