-- All that would go if the given tables were dropped: what depends on them, on their row types and identity sequences, and
-- on the views and functions that do. VIEW_ROW marks what depends on a row type or a function.
WITH RECURSIVE given AS (SELECT unnest(?::oid[]) AS id), subject (class, id) AS (
  SELECT 'pg_class'::regclass::oid, id FROM given
  UNION
  SELECT further.* FROM subject
  JOIN pg_depend d ON d.refclassid = subject.class AND d.refobjid = subject.id
  CROSS JOIN LATERAL (
    SELECT 'pg_class'::regclass::oid, ev_class FROM pg_rewrite WHERE d.classid = 'pg_rewrite'::regclass AND oid = d.objid AND rulename = '_RETURN'
    UNION ALL
    SELECT d.classid, d.objid
    WHERE d.classid = 'pg_proc'::regclass OR d.deptype = 'i' AND (
      d.classid = 'pg_type'::regclass OR d.classid = 'pg_class'::regclass AND (SELECT relkind FROM pg_class WHERE oid = d.objid) = 'S')) further
)
SELECT DISTINCT CASE WHEN subject.class <> 'pg_class'::regclass THEN 'VIEW_ROW'
                     WHEN (SELECT relkind FROM pg_class WHERE oid = subject.id) = 'S' THEN 'SEQUENCE' ELSE 'COLUMN' END AS via,
       d.classid::regclass::text AS catalog, d.objid AS oid, d.objsubid AS number,
       coalesce(pg_describe_object('pg_class'::regclass, viewed.ev_class, 0), pg_describe_object(d.classid, d.objid, d.objsubid)) AS description,
       pg_describe_object(d.refclassid, d.refobjid, 0) AS subject,
       CASE d.classid
         WHEN 'pg_class'::regclass THEN (SELECT relkind::text FROM pg_class WHERE oid = d.objid)
         WHEN 'pg_constraint'::regclass THEN (SELECT contype::text FROM pg_constraint WHERE oid = d.objid)
         WHEN 'pg_rewrite'::regclass THEN CASE WHEN viewed.oid IS NOT NULL THEN 'view' END
       END AS kind,
       CASE d.classid
         WHEN 'pg_rewrite'::regclass THEN (SELECT ev_class FROM pg_rewrite WHERE oid = d.objid)
         WHEN 'pg_attrdef'::regclass THEN (SELECT adrelid FROM pg_attrdef WHERE oid = d.objid)
         WHEN 'pg_policy'::regclass THEN (SELECT polrelid FROM pg_policy WHERE oid = d.objid)
         WHEN 'pg_trigger'::regclass THEN (SELECT tgrelid FROM pg_trigger WHERE oid = d.objid)
       END AS relation
FROM subject
JOIN pg_depend d ON d.refclassid = subject.class AND d.refobjid = subject.id
LEFT JOIN pg_rewrite viewed ON d.classid = 'pg_rewrite'::regclass AND viewed.oid = d.objid AND viewed.rulename = '_RETURN'
WHERE NOT (d.deptype = 'i' AND d.classid = ANY ('{pg_type,pg_rewrite,pg_trigger,pg_attrdef,pg_class}'::regclass[]))
  AND NOT (d.classid = 'pg_class'::regclass AND subject.class = d.classid AND d.objid IN (TABLE given))
ORDER BY description, subject
