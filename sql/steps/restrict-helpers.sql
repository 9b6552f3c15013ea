DECLARE
  home pg_namespace := (SELECT n FROM pg_namespace n WHERE nspname = :schema);
  keeper oid := coalesce((SELECT relowner FROM pg_class WHERE relnamespace = home.oid AND relname = 'ledger_history'), home.nspowner);
  ours oid[] := ARRAY(
    SELECT oid FROM pg_class WHERE relnamespace = home.oid AND relkind IN ('r', 'v', 'S')
      AND relname ~ '^((export_)?id[$].*|(ledger_history|migration|member|control|backfill|pending|event|delivery|kept_row)(_id_seq)?)$');
  routines oid[] := ARRAY(SELECT oid FROM pg_proc WHERE pronamespace = home.oid AND proname ~ '^(export_)?id[$]');
  shared boolean := EXISTS (SELECT FROM pg_class WHERE relnamespace = home.oid AND relkind IN ('r', 'p') AND oid <> ALL (ours));
  backups oid[];
  visitors oid[];
  step text;
BEGIN
  -- Triggers use some of these, so a change of owner must not make writers queue.
  SET LOCAL lock_timeout = 50;
  FOR step IN
    SELECT CASE WHEN wanted <> keeper THEN format('GRANT CREATE ON SCHEMA %I TO %s; ', home.nspname, wanted::regrole) ELSE '' END
           || format('ALTER TABLE %s OWNER TO %s', c.oid::regclass, wanted::regrole)
    FROM pg_class c, coalesce((
      -- A view reads as its owner, who has to see every row.
      SELECT CASE WHEN t.relrowsecurity AND t.relforcerowsecurity AND NOT (o.rolbypassrls OR o.rolsuper) THEN c.relowner ELSE t.relowner END
      FROM pg_rewrite r JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid AND d.refclassid = 'pg_class'::regclass
      JOIN pg_class t ON t.oid = d.refobjid AND t.oid <> c.oid JOIN pg_roles o ON o.oid = t.relowner
      WHERE r.ev_class = c.oid LIMIT 1), keeper) AS wanted
    WHERE c.oid = ANY (ours) AND c.relname !~ '_id_seq$' AND c.relowner <> wanted AND pg_has_role(c.relowner, 'USAGE')
      AND pg_has_role(wanted, 'USAGE')
    UNION ALL
    SELECT format('ALTER FUNCTION %s OWNER TO %s', oid::regprocedure, keeper::regrole) FROM pg_proc
    WHERE oid = ANY (routines) AND proowner <> keeper AND pg_has_role(proowner, 'USAGE')
  LOOP
    EXECUTE step;
  END LOOP;

  backups := ARRAY(SELECT oid FROM (
:backups) role WHERE login AND "readOnly" OR oid IN (SELECT grantee FROM aclexplode(home.nspacl)));
  -- Someone who was let in by name keeps what they may read. Default privileges let nobody in.
  visitors := backups || ARRAY(
    SELECT grantee FROM aclexplode(home.nspacl) WHERE privilege_type = 'USAGE' AND grantee <> 0
    EXCEPT SELECT grantee FROM pg_default_acl, aclexplode(nullif(defaclacl, '{}')) WHERE defaclobjtype = 'n');
  FOR step IN
    WITH object (oid, kind, name, owner, acl) AS (
      SELECT oid, 'n', format('SCHEMA %I', nspname), nspowner, nspacl FROM pg_namespace WHERE oid = home.oid AND NOT shared
      UNION ALL
      SELECT oid, relkind::text, format('TABLE %s', oid::regclass), relowner, relacl FROM pg_class WHERE oid = ANY (ours)
      UNION ALL
      SELECT oid, CASE prorettype WHEN 'trigger'::regtype THEN 't' ELSE 'f' END, format('FUNCTION %s', oid::regprocedure), proowner,
             coalesce(proacl, acldefault('f', proowner))
      FROM pg_proc WHERE oid = ANY (routines)
    ), given AS (
      SELECT name, owner, kind, grantee, privilege_type FROM object, aclexplode(nullif(acl, '{}')) WHERE grantee <> owner
    ), needed AS (
      SELECT name, owner, kind, grantee, privilege_type FROM object, LATERAL (
        SELECT unnest(backups), CASE kind WHEN 'n' THEN 'USAGE' ELSE 'SELECT' END WHERE kind IN ('n', 'r', 'S')
        UNION SELECT keeper, 'SELECT' WHERE kind = 'v'
        -- A new partition gets the trigger only if its owner may call the function.
        UNION SELECT relowner, 'EXECUTE' FROM pg_depend d JOIN pg_trigger t ON t.oid = d.objid JOIN pg_class c ON c.oid = t.tgrelid
        WHERE kind = 't' AND d.refclassid = 'pg_proc'::regclass AND d.refobjid = object.oid AND d.classid = 'pg_trigger'::regclass
        UNION SELECT relowner, 'SELECT' FROM pg_depend d JOIN pg_rewrite r ON r.oid = d.objid JOIN pg_class c ON c.oid = r.ev_class
        WHERE kind IN ('r', 'v') AND d.refclassid = 'pg_class'::regclass AND d.refobjid = object.oid AND d.classid = 'pg_rewrite'::regclass
      ) need (grantee, privilege_type) WHERE grantee <> owner)
    SELECT format(change, privilege_type, name, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END) FROM (
      SELECT 'GRANT %s ON %s TO %s' AS change, * FROM (TABLE needed EXCEPT TABLE given) missing
      UNION ALL
      SELECT 'REVOKE %s ON %s FROM %s CASCADE', * FROM (TABLE given EXCEPT TABLE needed) extra
      WHERE NOT (kind = 'f' AND grantee = 0 OR kind = 'n' AND grantee = keeper
                 OR grantee = ANY (visitors) AND (kind, privilege_type) IN (('n', 'USAGE'), ('r', 'SELECT'), ('S', 'SELECT')))) difference
    WHERE pg_has_role(owner, 'USAGE')
  LOOP
    EXECUTE step;
  END LOOP;
END
