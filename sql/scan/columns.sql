-- Every integer or text column that is part of a primary or foreign key, or that a sequence feeds. Partitions count
-- as their root. Nothing here locks a table, so the scan cannot queue behind DDL.
WITH RECURSIVE types (oid, base) AS (
  SELECT oid, CASE WHEN typname IN ('int2', 'int4', 'int8') THEN oid::regtype::text ELSE 'text' END
  FROM pg_type
  WHERE typtype = 'b' AND typname IN ('int2', 'int4', 'int8', 'text', 'varchar', 'bpchar', 'citext')
  UNION ALL
  SELECT t.oid, types.base FROM types JOIN pg_type t ON t.typbasetype = types.oid
), tables AS MATERIALIZED (
  SELECT c.oid, coalesce(pg_partition_root(c.oid)::oid, c.oid) AS root, format('%I.%I', nspname, relname) AS name,
         nspname, relname, relkind, relpages,
         CASE WHEN relkind = 'p' THEN 0
              WHEN reltuples > 0 THEN reltuples::bigint
              ELSE pg_stat_get_live_tuples(c.oid) END AS rows
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p') AND relpersistence <> 't'
    AND nspname !~ '^(pg_catalog|information_schema|keyswap(_[0-9a-f]{8})?|id[$][0-9a-f]{8}_.*)$'
    AND c.oid NOT IN (SELECT objid FROM pg_depend WHERE classid = 'pg_class'::regclass AND deptype = 'e')
), roles (attrelid, attnum, key_size, parent, parent_attnum, sequence) AS (
  SELECT conrelid, unnest(conkey), cardinality(conkey), NULL::oid, NULL::int2, NULL::oid
  FROM pg_constraint WHERE contype = 'p' AND conparentid = 0
  UNION ALL
  SELECT conrelid, unnest(conkey), NULL, confrelid, unnest(confkey), NULL
  FROM pg_constraint WHERE contype = 'f' AND conparentid = 0
  UNION ALL
  SELECT confrelid, unnest(confkey), NULL, NULL, NULL, NULL
  FROM pg_constraint WHERE contype = 'f' AND conparentid = 0
  UNION ALL
  SELECT refobjid, refobjsubid, NULL, NULL, NULL, objid
  FROM pg_depend JOIN pg_sequence ON seqrelid = objid
  WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass AND deptype IN ('a', 'i')
  UNION ALL
  SELECT adrelid, adnum, NULL, NULL, NULL, refobjid
  FROM pg_depend JOIN pg_attrdef d ON d.oid = objid JOIN pg_sequence ON seqrelid = refobjid
  WHERE classid = 'pg_attrdef'::regclass AND refclassid = 'pg_class'::regclass
), columns AS (
  SELECT t.root, a.attname,
         min(t.name) FILTER (WHERE key_size IS NOT NULL) AS key_table,
         coalesce(max(key_size) > 1, false) AS composite,
         array_agg(DISTINCT parent_table.root || '.' || parent_column.attname)
           FILTER (WHERE parent_table.root IS NOT NULL) AS parents,
         array_agg(DISTINCT sequence::bigint) FILTER (WHERE sequence IS NOT NULL) AS sequences
  FROM roles r
  JOIN tables t ON t.oid = r.attrelid
  JOIN pg_attribute a ON a.attrelid = r.attrelid AND a.attnum = r.attnum
  LEFT JOIN tables parent_table ON parent_table.oid = r.parent
  LEFT JOIN pg_attribute parent_column ON parent_column.attrelid = r.parent AND parent_column.attnum = r.parent_attnum
  GROUP BY t.root, a.attname
), sizes AS (
  SELECT root, sum(rows) AS rows, sum(greatest(relpages, 0)) AS pages FROM tables GROUP BY root
)
SELECT t.oid || '.' || a.attname AS id, t.name AS "table", quote_ident(a.attname) AS name,
       format_type(a.atttypid, a.atttypmod) AS type, types.base AS "baseType", t.relkind = 'p' AS partitioned,
       c.key_table AS "keyTable", c.composite,
       coalesce(c.parents, '{}') AS parents, coalesce(c.sequences, '{}') AS sequences,
       sizes.rows, sizes.pages,
       has_schema_privilege(t.nspname, 'USAGE') AND has_column_privilege(t.oid, a.attnum, 'SELECT') AS readable,
       (SELECT count(*) FROM pg_index i WHERE i.indrelid = t.oid AND a.attnum = ANY (i.indkey)) AS indexes,
       EXISTS (SELECT FROM pg_index i
               JOIN pg_opclass o ON o.oid = i.indclass[0] AND o.opcdefault
               JOIN pg_am m ON m.oid = o.opcmethod AND m.amname = 'btree'
               -- In the default order or its reverse, which is the order that the scan asks for.
               WHERE i.indrelid = t.oid AND i.indkey[0] = a.attnum AND i.indoption[0] IN (0, 3)
                 AND i.indisvalid AND i.indpred IS NULL) AS ordered
FROM columns c
JOIN tables t ON t.oid = c.root
JOIN sizes ON sizes.root = c.root
JOIN pg_attribute a ON a.attrelid = c.root AND a.attname = c.attname
JOIN types ON types.oid = a.atttypid
ORDER BY t.name COLLATE "C", a.attnum
