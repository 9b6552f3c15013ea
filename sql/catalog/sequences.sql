-- The sequences that feed the given columns or belong to them.
WITH given AS (
  SELECT a.* FROM jsonb_to_recordset(?::jsonb) AS c ("table" oid, name name),
    LATERAL (SELECT attrelid, attnum, attname FROM pg_attribute WHERE attrelid = c."table" AND attname = c.name OFFSET 0) a
), candidate AS (
  SELECT related.id, jsonb_build_object('table', attrelid, 'name', attname) AS served FROM given, LATERAL (
    SELECT objid FROM pg_depend
    WHERE refclassid = 'pg_class'::regclass AND refobjid = attrelid AND refobjsubid = attnum AND classid = 'pg_class'::regclass
    UNION ALL
    SELECT refobjid FROM pg_depend
    WHERE classid = 'pg_attrdef'::regclass AND refclassid = 'pg_class'::regclass
      AND objid = (SELECT oid FROM pg_attrdef WHERE adrelid = attrelid AND adnum = attnum)
    UNION ALL
    -- A default that names its sequence as text, as old dumps do, has no dependency on it.
    (SELECT c.oid
     FROM pg_attrdef d, regexp_match(pg_get_expr(d.adbin, d.adrelid), 'nextval\(\(''([^'']+)''::[a-z ]+\)::regclass\)') found,
          parse_ident(found[1], false) parts, pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace,
          array_position(CASE cardinality(parts) WHEN 1 THEN current_setting('keyswap.user_path')::text[] ELSE parts[1:1] END, nspname::text) rank
     WHERE d.adrelid = attrelid AND d.adnum = attnum AND c.relname = parts[cardinality(parts)]::name AND c.relkind = 'S' AND rank > 0
     ORDER BY rank LIMIT 1)) related (id)
)
SELECT s.seqrelid AS oid, s.seqtypid::regtype::text AS type, s.seqstart AS start, s.seqincrement AS increment,
       s.seqmin AS minimum, s.seqmax AS maximum, s.seqcache AS cache, s.seqcycle AS cycle,
       coalesce(owner.identity, false) AS identity, owner.name AS "ownedBy",
       (SELECT jsonb_agg(DISTINCT served) FROM candidate WHERE id = s.seqrelid) AS serves,
       coalesce(fed.names, '[]') AS feeds, coalesce(fed.narrow, '{}') AS "otherNarrowColumns"
FROM pg_sequence s
LEFT JOIN LATERAL (
  SELECT d.deptype = 'i' AS identity,
         (SELECT jsonb_build_object('table', attrelid, 'name', attname)
          FROM pg_attribute WHERE attrelid = d.refobjid AND attnum = d.refobjsubid) AS name
  FROM pg_depend d
  WHERE d.classid = 'pg_class'::regclass AND d.objid = s.seqrelid AND d.refclassid = 'pg_class'::regclass
    AND d.deptype IN ('a', 'i') OFFSET 0) owner ON true
CROSS JOIN LATERAL (
  SELECT jsonb_agg(jsonb_build_object('table', attrelid, 'name', attname) ORDER BY label) AS names,
         array_agg(label ORDER BY label) FILTER (
           WHERE atttypid IN ('int2'::regtype, 'int4'::regtype) AND (attrelid, attnum) NOT IN (SELECT attrelid, attnum FROM given)) AS narrow
  FROM pg_depend d, LATERAL (
    SELECT attrelid, attnum, attname, atttypid, format('%s.%I', attrelid::regclass, attname) AS label
    FROM pg_attrdef JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum WHERE oid = d.objid OFFSET 0) a
  WHERE d.refclassid = 'pg_class'::regclass AND d.refobjid = s.seqrelid AND d.classid = 'pg_attrdef'::regclass) fed
WHERE s.seqrelid = ANY (ARRAY(SELECT id FROM candidate))
ORDER BY s.seqrelid::regclass::text COLLATE "C"
