-- Triggers, rules and policies: objects that live on a relation, hold no data and are made by one statement.
WITH given AS (SELECT ?::oid[] AS relations)
SELECT * FROM (
  SELECT 'TRIGGER' AS kind, t.oid, t.tgrelid AS relation, t.tgname AS name, pg_get_triggerdef(t.oid) AS definition,
         nullif(t.tgparentid, 0) AS parent, t.tgenabled::text AS enabled,
         t.tgtype & 16 <> 0 AND cardinality(t.tgattr::int2[]) = 0 AS "onAnyUpdate",
         t.tgtype & 3 = 3 AS "beforeRow",
         obj_description(t.oid, 'pg_trigger') AS comment,
         obj_description(t.tgconstraint, 'pg_constraint') AS "constraintComment",
         (SELECT CASE WHEN NOT has_schema_privilege(p.pronamespace, 'USAGE') THEN 'USAGE ON SCHEMA ' || p.pronamespace::regnamespace
                      WHEN NOT has_function_privilege(p.oid, 'EXECUTE') THEN 'EXECUTE ON FUNCTION ' || p.oid::regprocedure
                      WHEN NOT has_table_privilege(t.tgrelid, 'TRIGGER') THEN 'TRIGGER ON ' || t.tgrelid::regclass END
          FROM pg_proc p WHERE p.oid = t.tgfoid) AS "missingPrivilege"
  FROM given, pg_trigger t
  -- PostgreSQL 14 marks a partition's copy of a user's trigger as internal.
  WHERE t.tgrelid = ANY (relations)
    AND NOT EXISTS (SELECT FROM pg_constraint k WHERE k.oid = t.tgconstraint AND k.contype <> 't')
  UNION ALL
  SELECT 'RULE', r.oid, r.ev_class, r.rulename, rtrim(pg_get_ruledef(r.oid), ';'), NULL, r.ev_enabled::text,
         r.ev_type = '2', false, obj_description(r.oid, 'pg_rewrite'), NULL, NULL
  FROM given, pg_rewrite r
  WHERE r.ev_class = ANY (relations) AND r.rulename <> '_RETURN'
  UNION ALL
  SELECT 'POLICY', p.oid, p.polrelid, p.polname,
         concat(format('CREATE POLICY %I ON %s AS %s FOR %s TO %s', p.polname, p.polrelid::regclass,
                  CASE WHEN p.polpermissive THEN 'PERMISSIVE' ELSE 'RESTRICTIVE' END,
                  CASE p.polcmd WHEN 'r' THEN 'SELECT' WHEN 'a' THEN 'INSERT' WHEN 'w' THEN 'UPDATE' WHEN 'd' THEN 'DELETE' ELSE 'ALL' END,
                  (SELECT string_agg(CASE role WHEN 0 THEN 'PUBLIC' ELSE role::regrole::text END, ', ') FROM unnest(p.polroles) AS role)),
                ' USING (' || pg_get_expr(p.polqual, p.polrelid) || ')',
                ' WITH CHECK (' || pg_get_expr(p.polwithcheck, p.polrelid) || ')'),
         NULL, 'O', false, false, obj_description(p.oid, 'pg_policy'), NULL, NULL
  FROM given, pg_policy p
  WHERE p.polrelid = ANY (relations)
) attachment
ORDER BY relation::regclass::text COLLATE "C", kind, name
