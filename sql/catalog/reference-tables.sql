-- Every table, with partitions as their root, and those of its columns that may hold a key or say whose key it is. The
-- parameter has patterns for their names. Nothing here locks a table.
WITH RECURSIVE types (oid, base, is_array) AS (
  SELECT oid, oid, false FROM pg_type WHERE typtype IN ('b', 'e') AND typcategory <> 'A'
  UNION ALL
  SELECT t.oid, types.base, types.is_array OR t.typtype <> 'd'
  FROM types JOIN pg_type t ON types.oid = CASE WHEN t.typtype = 'd' THEN t.typbasetype WHEN t.typcategory = 'A' THEN t.typelem END
), members AS MATERIALIZED (
  SELECT c.oid, coalesce(pg_partition_root(c.oid)::oid, c.oid) AS root, nspname, relname, relkind, relpages
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p') AND relpersistence <> 't'
    AND nspname !~ '^(pg_catalog|information_schema|keyswap(_[0-9a-f]{8})?|id[$][0-9a-f]{8}_.*)$'
), roles (attrelid, attnum, is_key, parent, parent_attnum, counts, indexed) AS (
  SELECT indrelid, indkey[0], indisprimary AND indnkeyatts = 1, NULL::oid, NULL::int2, false, true
  FROM pg_index JOIN pg_opclass o ON o.oid = indclass[0] AND opcdefault JOIN pg_am m ON m.oid = opcmethod AND amname = 'btree'
  WHERE indisvalid AND indpred IS NULL
  UNION ALL
  SELECT conrelid, unnest(conkey), false, confrelid, unnest(confkey), false, false FROM pg_constraint WHERE contype = 'f'
  UNION ALL
  SELECT refobjid, refobjsubid, false, NULL, NULL, true, false
  FROM pg_depend JOIN pg_sequence ON seqrelid = objid
  WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass AND deptype IN ('a', 'i')
), facts AS (
  SELECT m.root, a.attname, bool_or(is_key) AS is_key, bool_or(counts) AS counts, bool_or(indexed AND m.oid = m.root) AS indexed,
         min(p.root::bigint) AS parent, min(pa.attname::text) AS parent_column
  FROM roles r
  JOIN members m ON m.oid = r.attrelid
  JOIN pg_attribute a ON a.attrelid = r.attrelid AND a.attnum = r.attnum
  LEFT JOIN members p ON p.oid = r.parent
  LEFT JOIN pg_attribute pa ON pa.attrelid = r.parent AND pa.attnum = r.parent_attnum
  GROUP BY m.root, a.attname
), shadows AS (
  -- The columns that a migration under way has added.
  SELECT DISTINCT m.root, side || a.attname AS name
  FROM pg_trigger JOIN members m ON m.oid = tgrelid JOIN pg_attribute a ON a.attrelid = m.root, unnest('{old,new}'::text[]) side
  WHERE tgname ~ 'id[$][0-9a-f]{8}_'
), columns AS (
  SELECT a.attrelid, json_agg(a.attname) AS names,
         json_agg(json_build_object(
             'name', a.attname, 'sql', quote_ident(a.attname), 'type', format_type(a.atttypid, a.atttypmod),
             'base', CASE WHEN b.typname IN ('text', 'varchar', 'bpchar', 'citext') THEN 'text' ELSE b.oid::regtype::text END,
             'label', b.typcategory IN ('S', 'E'),
             'equals', format('OPERATOR(%s.=)', CASE b.typname WHEN 'citext' THEN b.typnamespace::regnamespace::text ELSE 'pg_catalog' END),
             'array', types.is_array, 'inherited', a.attinhcount > 0, 'primaryKey', f.is_key IS TRUE, 'counts', f.counts IS TRUE,
             'indexed', f.indexed IS TRUE, 'parent', f.parent, 'parentColumn', f.parent_column,
             'readable', has_schema_privilege(m.nspname, 'USAGE') AND has_column_privilege(m.oid, a.attnum, 'SELECT'))
           ORDER BY a.attnum)
           FILTER (WHERE b.oid IS NOT NULL AND s.name IS NULL AND (f.is_key OR types.is_array OR lower(a.attname) ~ ANY (?::text[]))) AS columns
  FROM members m
  JOIN pg_attribute a ON a.attrelid = m.oid AND a.attnum > 0 AND NOT a.attisdropped
  LEFT JOIN types ON types.oid = a.atttypid
  LEFT JOIN pg_type b ON b.oid = types.base
  LEFT JOIN facts f ON f.root = m.oid AND f.attname = a.attname
  LEFT JOIN shadows s ON s.root = m.oid AND s.name = a.attname
  WHERE m.oid = m.root
  GROUP BY a.attrelid
), families AS (
  SELECT root, sum(greatest(relpages, 0)) AS pages, json_agg(oid::bigint) AS members FROM members GROUP BY root
), triggers AS (
  SELECT tgrelid, json_agg(DISTINCT target[1]) AS targets
  FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid,
       regexp_matches(prosrc, '\minsert\s+into\s+(?:(?:"[^"]+"|\w+)\.)?("[^"]+"|\w+)', 'gi') AS target
  WHERE NOT tgisinternal
  GROUP BY tgrelid)
SELECT m.oid::bigint, m.nspname AS schema, m.relname AS name, format('%I.%I', m.nspname, m.relname) AS sql,
       m.relkind = 'p' AS partitioned, f.pages, f.members, coalesce(t.targets, '[]') AS "triggerTargets",
       c.names AS "columnNames", coalesce(c.columns, '[]') AS columns
FROM members m
JOIN families f ON f.root = m.oid
JOIN columns c ON c.attrelid = m.oid
LEFT JOIN triggers t ON t.tgrelid = m.oid
