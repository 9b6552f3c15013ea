-- Columns with one of the given names and types that no foreign key covers.
SELECT a.attrelid AS "table", a.attname AS name, format('%s.%I', a.attrelid::regclass, a.attname) AS sql
FROM pg_attribute a
JOIN pg_class c ON c.oid = a.attrelid AND c.relkind IN ('r', 'p') AND NOT c.relispartition AND c.relpersistence <> 't'
JOIN pg_namespace n ON n.oid = c.relnamespace AND n.nspname NOT IN ('pg_catalog', 'information_schema', 'keyswap')
WHERE a.attnum > 0 AND NOT a.attisdropped
  AND replace(lower(a.attname), '_', '') = ANY (?::text[])
  AND a.atttypid::regtype::text = ANY (?::text[])
  AND NOT EXISTS (SELECT FROM pg_constraint k WHERE k.conrelid = a.attrelid AND k.contype = 'f' AND a.attnum = ANY (k.conkey))
ORDER BY 3
