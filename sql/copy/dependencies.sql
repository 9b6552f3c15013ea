-- The user's objects that a copy cannot do without: those of its columns, indexes, valid checks and partition key.
SELECT DISTINCT given.oid AS "table", coalesce(
  (SELECT pg_describe_object(refclassid, refobjid, 0) FROM pg_depend e WHERE e.classid = d.refclassid AND e.objid = d.refobjid AND e.deptype = 'e'),
  pg_describe_object(d.refclassid, d.refobjid, 0)) AS object
FROM unnest(:tables::oid[]) given (oid), LATERAL (
  SELECT 'pg_class'::regclass, given.oid
  UNION ALL SELECT 'pg_class'::regclass, indexrelid FROM pg_index WHERE indrelid = given.oid
  UNION ALL SELECT 'pg_constraint'::regclass, oid FROM pg_constraint WHERE conrelid = given.oid AND contype = 'c' AND convalidated
  UNION ALL SELECT 'pg_attrdef'::regclass, f.oid FROM pg_attrdef f JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum
            WHERE adrelid = given.oid AND attgenerated <> '') part (class, oid)
JOIN pg_depend d ON d.classid = part.class AND d.objid = part.oid AND d.deptype = 'n'
WHERE d.refobjid >= 16384 AND d.refclassid NOT IN ('pg_class'::regclass, 'pg_namespace'::regclass)
  AND NOT EXISTS (SELECT FROM pg_proc p WHERE d.refclassid = 'pg_proc'::regclass AND p.oid = d.refobjid AND proname LIKE 'id$%')
ORDER BY object
