-- What depends on the given routines, and so keeps them from being dropped.
SELECT DISTINCT d.refobjid AS routine, d.classid::regclass::text AS catalog, d.objid AS oid,
       coalesce(pg_describe_object('pg_class'::regclass, viewed.ev_class, 0), pg_describe_object(d.classid, d.objid, 0)) AS description,
       coalesce(a.attrelid, 0) AS "table", coalesce(a.attname, '') AS "column"
FROM pg_depend d
LEFT JOIN pg_rewrite viewed ON d.classid = 'pg_rewrite'::regclass AND viewed.oid = d.objid AND viewed.rulename = '_RETURN'
LEFT JOIN pg_attrdef f ON d.classid = 'pg_attrdef'::regclass AND f.oid = d.objid
LEFT JOIN pg_attribute a ON a.attrelid = f.adrelid AND a.attnum = f.adnum
WHERE d.refclassid = 'pg_proc'::regclass AND d.refobjid = ANY (?::oid[])
ORDER BY description
