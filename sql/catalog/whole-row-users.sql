-- The views, rules, policies and trigger conditions that use a whole row, and depend on the given relations or on a function
-- that returns their rows. A whole row depends on no column, so the queries for dependents may not have them.
WITH given AS (SELECT oid, reltype FROM pg_class WHERE oid = ANY (?::oid[])),
dependent AS (
  SELECT d.classid, d.objid FROM given JOIN pg_depend d ON d.refclassid = 'pg_class'::regclass AND d.refobjid = given.oid
  UNION
  SELECT d.classid, d.objid FROM given
  JOIN pg_depend f ON f.refclassid = 'pg_type'::regclass AND f.refobjid = given.reltype AND f.classid = 'pg_proc'::regclass
  JOIN pg_depend d ON d.refclassid = f.classid AND d.refobjid = f.objid)
SELECT CASE kind WHEN 'view' THEN 'view ' ELSE kind || ' ' || name || ' on ' END || relation::regclass AS object,
       relation::bigint, enabled, statement
FROM dependent, LATERAL (
  SELECT CASE rulename WHEN '_RETURN' THEN 'view' ELSE 'rule' END, rulename, ev_class, ev_enabled <> 'D',
         CASE rulename WHEN '_RETURN' THEN pg_get_viewdef(ev_class) ELSE pg_get_ruledef(oid) END
  FROM pg_rewrite
  WHERE classid = 'pg_rewrite'::regclass AND oid = objid AND concat(ev_qual, ev_action) ~ ':varattno 0 |:argisrow true'
  UNION ALL
  SELECT 'policy', polname, polrelid, true,
         format('SELECT FROM %s WHERE %s', polrelid::regclass,
                concat_ws(' AND ', pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid)))
  FROM pg_policy
  WHERE classid = 'pg_policy'::regclass AND oid = objid AND concat(polqual, polwithcheck) ~ ':varattno 0 |:argisrow true'
  UNION ALL
  SELECT 'trigger', tgname, tgrelid, tgenabled <> 'D', 'SELECT ' || substring(pg_get_triggerdef(oid) FROM ' WHEN (\(.*\)) EXECUTE FUNCTION ')
  FROM pg_trigger
  WHERE classid = 'pg_trigger'::regclass AND oid = objid AND tgparentid = 0 AND tgqual::text ~ ':varattno 0 |:argisrow true'
) found (kind, name, relation, enabled, statement)
WHERE name || relation::regclass::text !~ 'id[$][0-9a-f]{8}'
ORDER BY 1
