-- All that depends on the given columns, on their keys and identity sequences, on the views above them, or on a row type.
-- Views in the given schemas stay bound to their columns through a swap, so they are not followed from a column.
WITH RECURSIVE changed AS (
  SELECT a.attrelid, a.attnum
  FROM jsonb_to_recordset(?::jsonb) AS given ("table" oid, name name)
  JOIN pg_attribute a ON a.attrelid = given."table" AND a.attname = given.name
), direct AS (
  SELECT d.classid, d.objid, d.deptype
  FROM changed JOIN pg_depend d
    ON d.refclassid = 'pg_class'::regclass AND d.refobjid = changed.attrelid AND d.refobjsubid = changed.attnum
), base (via, class, id, number) AS (
  SELECT 'COLUMN', 'pg_class'::regclass::oid, attrelid, attnum::int FROM changed
  UNION
  SELECT 'KEY', direct.classid, k.oid, 0
  FROM direct JOIN pg_constraint k ON direct.classid = 'pg_constraint'::regclass AND k.oid = direct.objid AND k.contype IN ('p', 'u', 'x')
  UNION
  SELECT CASE c.relkind WHEN 'S' THEN 'SEQUENCE' ELSE 'KEY' END, direct.classid, c.oid, NULL
  FROM direct JOIN pg_class c ON direct.classid = 'pg_class'::regclass AND c.oid = direct.objid
  WHERE c.relkind IN ('i', 'I') OR (c.relkind = 'S' AND direct.deptype = 'i')
  UNION
  SELECT 'KEY', 'pg_class'::regclass::oid, k.conindid, 0
  FROM direct JOIN pg_constraint k ON direct.classid = 'pg_constraint'::regclass AND k.oid = direct.objid AND k.contype IN ('p', 'u', 'x')
), bound AS (
  SELECT r.oid FROM pg_rewrite r JOIN pg_class c ON c.oid = r.ev_class JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE n.nspname = ANY (?::text[])
), above AS (
  SELECT r.ev_class AS id
  FROM base
  JOIN pg_depend d ON d.refclassid = base.class AND d.refobjid = base.id AND d.refobjsubid = coalesce(base.number, d.refobjsubid)
  JOIN pg_rewrite r ON d.classid = 'pg_rewrite'::regclass AND r.oid = d.objid AND r.rulename = '_RETURN'
  WHERE r.oid NOT IN (SELECT oid FROM bound)
  UNION
  SELECT r.ev_class
  FROM above
  JOIN pg_depend d ON d.refclassid = 'pg_class'::regclass AND d.refobjid = above.id
  JOIN pg_rewrite r ON d.classid = 'pg_rewrite'::regclass AND r.oid = d.objid AND r.rulename = '_RETURN'
), subject (via, class, id, number) AS (
  SELECT * FROM base
  UNION ALL
  SELECT 'VIEW', 'pg_class'::regclass::oid, id, NULL FROM above
  UNION ALL
  SELECT CASE WHEN c.relkind IN ('v', 'm') THEN 'VIEW_ROW' ELSE 'TABLE_ROW' END, 'pg_type'::regclass::oid, unnest(ARRAY[t.oid, t.typarray]), 0
  FROM pg_class c JOIN pg_type t ON t.oid = c.reltype
  WHERE c.oid IN (SELECT attrelid FROM changed UNION ALL SELECT id FROM above)
)
SELECT DISTINCT subject.via,
       d.classid::regclass::text AS catalog, d.objid AS oid, d.objsubid AS number,
       coalesce(pg_describe_object('pg_class'::regclass, viewed.ev_class, 0),
                (SELECT 'generated ' || pg_describe_object('pg_class'::regclass, adrelid, adnum)
                 FROM pg_attrdef JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum AND attgenerated <> ''
                 WHERE d.classid = 'pg_attrdef'::regclass AND oid = d.objid), pg_describe_object(d.classid, d.objid, d.objsubid))
         AS description,
       pg_describe_object(d.refclassid, d.refobjid, CASE subject.via WHEN 'COLUMN' THEN d.refobjsubid ELSE 0 END) AS subject,
       CASE d.classid
         WHEN 'pg_class'::regclass THEN (SELECT relkind::text FROM pg_class WHERE oid = d.objid)
         WHEN 'pg_constraint'::regclass THEN (SELECT contype::text FROM pg_constraint WHERE oid = d.objid)
         WHEN 'pg_attrdef'::regclass THEN (
           SELECT CASE WHEN a.attgenerated <> '' THEN 'generated' WHEN subject.via IN ('COLUMN', 'VIEW') THEN 'own'
                       WHEN (SELECT relkind FROM pg_class WHERE oid = adrelid) IN ('r', 'p') AND subject.via = 'SEQUENCE' THEN 'shared' END
           FROM pg_attrdef JOIN pg_attribute a ON a.attrelid = adrelid AND a.attnum = adnum WHERE oid = d.objid)
         WHEN 'pg_rewrite'::regclass THEN CASE WHEN viewed.oid IS NOT NULL THEN 'view' END
       END AS kind,
       CASE d.classid
         WHEN 'pg_rewrite'::regclass THEN (SELECT ev_class FROM pg_rewrite WHERE oid = d.objid)
         WHEN 'pg_attrdef'::regclass THEN (SELECT adrelid FROM pg_attrdef WHERE oid = d.objid)
         WHEN 'pg_policy'::regclass THEN (SELECT polrelid FROM pg_policy WHERE oid = d.objid)
         WHEN 'pg_trigger'::regclass THEN (SELECT tgrelid FROM pg_trigger WHERE oid = d.objid)
       END AS relation
FROM subject
JOIN pg_depend d ON d.refclassid = subject.class AND d.refobjid = subject.id AND d.refobjsubid = coalesce(subject.number, d.refobjsubid)
LEFT JOIN pg_rewrite viewed ON d.classid = 'pg_rewrite'::regclass AND viewed.oid = d.objid AND viewed.rulename = '_RETURN'
WHERE NOT (d.deptype = 'i' AND d.classid = ANY ('{pg_type,pg_rewrite,pg_trigger,pg_attrdef}'::regclass[]))
  AND NOT (d.deptype = 'i' AND d.classid = 'pg_class'::regclass AND subject.via = 'VIEW')
  AND NOT (d.classid = 'pg_rewrite'::regclass AND subject.via <> 'VIEW' AND d.objid IN (SELECT oid FROM bound))
  AND NOT (d.classid = 'pg_proc'::regclass AND coalesce((SELECT proname ~ '^id[$][0-9a-f]{8}_' FROM pg_proc WHERE oid = d.objid), false))
ORDER BY description, subject
