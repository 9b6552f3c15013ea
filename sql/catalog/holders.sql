-- The columns that store values of some types, also inside domains, arrays and rows. Each type comes with a condition on
-- "value", which is rewritten for the column's own type.
WITH RECURSIVE part (inside, whole, field) AS MATERIALIZED (
  SELECT typbasetype, oid, NULL::text FROM pg_type WHERE typtype = 'd'
  UNION ALL
  SELECT oid, typarray, 'unnest(value)' FROM pg_type WHERE typarray <> 0
  UNION ALL
  SELECT atttypid, reltype, format('(value).%I', attname) FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
  WHERE c.oid >= 16384 AND reltype <> 0 AND attnum > 0 AND NOT attisdropped
), holder (type, label, condition) AS (
  SELECT type, label, condition COLLATE "C" FROM (
:types
  ) wanted (type, label, condition)
  UNION ALL
  SELECT whole, label, coalesce('EXISTS (SELECT FROM (SELECT ' || field || ' AS value) part WHERE ' || condition || ')', condition)
  FROM holder JOIN part ON inside = type
)
SELECT c.oid AS "table", attname AS "column", label, condition
FROM holder
JOIN pg_attribute ON atttypid = type AND attrelid >= 16384 AND attnum > 0 AND NOT attisdropped
JOIN pg_class c ON c.oid = attrelid AND relkind IN ('r', 'p', 'm') AND relpersistence <> 't' AND relispopulated
JOIN pg_namespace n ON n.oid = relnamespace AND nspname !~ :ledgers AND nspname !~ '^(id[$]|pg_)'
ORDER BY c.oid::regclass::text COLLATE "C", attnum, label
