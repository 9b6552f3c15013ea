-- All that it takes to make the given functions and procedures again.
SELECT p.oid, p.oid::regprocedure::text AS signature, p.prokind = 'a' AS aggregate,
       CASE WHEN p.prokind <> 'a' THEN pg_get_functiondef(p.oid) ELSE '' END AS definition,
       p.proowner::regrole::text AS owner,
       pg_has_role(p.proowner, 'USAGE') AND has_schema_privilege(p.proowner, p.pronamespace, 'CREATE') AS owned,
       EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e') AS "inExtension",
       obj_description(p.oid, 'pg_proc') AS comment,
       p.proacl IS NOT NULL AS "hasOwnGrants",
       ARRAY(SELECT jsonb_build_object('grantee', CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
               'privilege', privilege_type, 'grantable', is_grantable, 'grantor', grantor::regrole::text)
             FROM aclexplode(nullif(coalesce(p.proacl, acldefault('f', p.proowner)), '{}'))) AS grants,
       ARRAY(SELECT DISTINCT coalesce((SELECT nullif(coalesce(e.typrelid, t.typrelid), 0) FROM pg_type t LEFT JOIN pg_type e ON e.oid = t.typelem
                                       WHERE d.refclassid = 'pg_type'::regclass AND t.oid = d.refobjid), d.refobjid)
             FROM pg_depend d WHERE d.classid = 'pg_proc'::regclass AND d.objid = p.oid) AS uses,
       EXISTS (SELECT FROM pg_depend d JOIN pg_rewrite r ON r.oid = d.objid AND r.rulename = '_RETURN'
               WHERE d.refclassid = 'pg_proc'::regclass AND d.refobjid = p.oid AND d.classid = 'pg_rewrite'::regclass) AS "usedByView"
FROM pg_proc p WHERE p.oid = ANY (?::oid[])
ORDER BY p.oid::regprocedure::text COLLATE "C"
