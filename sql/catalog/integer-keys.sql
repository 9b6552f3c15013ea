-- Every column of a primary key that holds integers, but for those of extensions and of keyswap's own tables.
WITH RECURSIVE integers AS (
  SELECT oid FROM pg_type WHERE oid IN ('int2'::regtype, 'int4'::regtype, 'int8'::regtype)
  UNION ALL
  SELECT t.oid FROM integers JOIN pg_type t ON t.typbasetype = integers.oid
)
SELECT c.oid AS "table", a.attname AS name
FROM pg_constraint k
JOIN pg_class c ON c.oid = k.conrelid
JOIN pg_namespace n ON n.oid = c.relnamespace
JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = ANY (k.conkey)
WHERE k.contype = 'p' AND k.conparentid = 0 AND c.relpersistence <> 't' AND a.atttypid IN (SELECT oid FROM integers)
  AND n.nspname !~ '^(pg_|information_schema$)' AND n.nspname !~ ? AND n.nspname !~ ?
  AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
ORDER BY a.attinhcount > 0, n.nspname, c.relname, a.attnum
