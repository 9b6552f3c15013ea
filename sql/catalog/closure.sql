-- Every column that holds the same values as the given ones: down foreign keys, and both ways through inheritance.
WITH RECURSIVE edge AS MATERIALIZED (
  SELECT k.confrelid AS from_table, referenced.attname AS from_column, k.conrelid AS to_table, referring.attname AS to_column
  FROM pg_constraint k
  CROSS JOIN generate_subscripts(k.conkey, 1) AS n
  JOIN pg_attribute referenced ON referenced.attrelid = k.confrelid AND referenced.attnum = k.confkey[n]
  JOIN pg_attribute referring ON referring.attrelid = k.conrelid AND referring.attnum = k.conkey[n]
  WHERE k.contype = 'f'
  UNION ALL
  SELECT pair.one, a.attname, pair.other, a.attname
  FROM pg_inherits i
  JOIN pg_class parent ON parent.oid = i.inhparent AND parent.relkind IN ('r', 'p', 'f')
  JOIN pg_attribute a ON a.attrelid = i.inhparent AND a.attnum > 0 AND NOT a.attisdropped
  CROSS JOIN LATERAL (VALUES (i.inhparent, i.inhrelid), (i.inhrelid, i.inhparent)) AS pair (one, other)
), reached AS (
  SELECT seed."table", seed.name FROM jsonb_to_recordset(?::jsonb) AS seed ("table" oid, name name)
  UNION
  SELECT edge.to_table, edge.to_column
  FROM reached JOIN edge ON edge.from_table = reached."table" AND edge.from_column = reached.name
)
SELECT * FROM reached ORDER BY "table"::regclass::text COLLATE "C", name
