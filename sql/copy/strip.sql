-- Takes from tables that are not live all that a role, a deploy or a subscriber could find there. It locks a table only to
-- drop something. Two kinds of role keep a privilege: the owner of the helpers, and backup roles, whose pg_dump would fail.
DECLARE
  step text;
BEGIN
  FOR step IN
    WITH copy AS (
      SELECT c.oid, c.oid::regclass AS name, c.relowner, c.relacl, c.relnamespace, c.relforcerowsecurity, to_regclass(given.live) AS live
      FROM (VALUES :tables) given (live, copy) JOIN pg_class c ON c.oid = to_regclass(given.copy))
    SELECT statement FROM copy, LATERAL (
      SELECT 1, format('DROP TRIGGER IF EXISTS %I ON %s', tgname, name) FROM pg_trigger
      WHERE tgrelid = copy.oid AND NOT tgisinternal AND tgparentid = 0 AND tgname !~ '^id[$].*_guard$'
      UNION ALL SELECT 1, format('DROP RULE %I ON %s', rulename, name) FROM pg_rewrite WHERE ev_class = copy.oid
      UNION ALL SELECT 1, format('DROP POLICY %I ON %s', polname, name) FROM pg_policy WHERE polrelid = copy.oid
      UNION ALL SELECT 1, format('ALTER TABLE %s NO FORCE ROW LEVEL SECURITY', name) WHERE relforcerowsecurity
      UNION ALL SELECT 1, format('ALTER PUBLICATION %I DROP TABLE ONLY %s', pubname, name)
      FROM pg_publication_rel JOIN pg_publication p ON p.oid = prpubid
      WHERE prrelid = copy.oid AND NOT puballtables AND pg_has_role(pubowner, 'USAGE')
      UNION ALL SELECT DISTINCT 2, format('REVOKE ALL ON %s FROM %s CASCADE', name, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
      FROM (SELECT relacl UNION ALL SELECT attacl FROM pg_attribute WHERE attrelid = copy.oid) lists (acl), aclexplode(nullif(acl, '{}'))
      WHERE grantee <> relowner
      UNION ALL SELECT 3, format('GRANT ALL ON %s TO %s', name, relowner::regrole) WHERE relacl IS NOT NULL
      UNION ALL SELECT 3, format('GRANT SELECT, INSERT, UPDATE, DELETE ON %s TO %s', name, proowner::regrole)
      FROM pg_proc WHERE oid = to_regproc(:helper) AND NOT pg_has_role(proowner, relowner, 'USAGE')
      UNION ALL SELECT DISTINCT 3, format('GRANT SELECT ON %s TO %s', name, r.oid::regrole)
      FROM pg_namespace n, aclexplode(nspacl), pg_roles r, pg_class original
      WHERE n.oid = copy.relnamespace AND r.oid = grantee AND original.oid = live AND NOT pg_has_role(r.oid, copy.relowner, 'USAGE')
        AND has_table_privilege(r.oid, live, 'SELECT') AND (r.rolbypassrls OR NOT original.relrowsecurity)
    ) steps (rank, statement) ORDER BY rank
  LOOP
    EXECUTE step;
  END LOOP;
END
