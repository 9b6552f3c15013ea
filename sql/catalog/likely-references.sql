-- Columns with one of the given names and types that no foreign key covers.
WITH named AS MATERIALIZED (
  SELECT attrelid, attnum, attname, atttypid FROM pg_attribute
  WHERE attnum > 0 AND NOT attisdropped AND replace(lower(attname), '_', '') = ANY (?::text[]))
SELECT a.attrelid AS "table", a.attname AS name, format('%s.%I', a.attrelid::regclass, a.attname) AS sql
FROM named a
WHERE a.atttypid::regtype::text = ANY (?::text[])
  AND (SELECT relkind IN ('r', 'p') AND NOT relispartition AND relpersistence <> 't'
              AND relnamespace::regnamespace::text !~ '^(pg_catalog|information_schema|keyswap(_[0-9a-f]{8})?)$'
       FROM pg_class WHERE oid = a.attrelid)
  AND NOT EXISTS (SELECT FROM pg_constraint k WHERE k.conrelid = a.attrelid AND k.contype = 'f' AND a.attnum = ANY (k.conkey) OFFSET 0)
ORDER BY 3
