-- The tables of every schema whose name in lower case is one of those given.
SELECT n.nspname AS schema, lower(c.relname) AS name, c.oid::regclass::text AS sql,
       ARRAY(SELECT lower(attname) FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped) AS columns
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
WHERE lower(c.relname COLLATE "C") = ANY (?::text[]) AND c.relkind = 'r' AND c.relpersistence <> 't'
  AND n.nspname !~ '^id[$][0-9a-f]{8}_'
ORDER BY n.nspname, c.relname
