DECLARE
  grantee text;
BEGIN
  -- A view's own schema is the only one that is checked, so it opens only to roles that may use all the real ones.
  FOR grantee IN
    WITH real AS (SELECT * FROM pg_namespace WHERE nspname = ANY (:schemas::text[]))
    SELECT DISTINCT CASE p.grantee WHEN 0 THEN 'PUBLIC' ELSE p.grantee::regrole::text END
    FROM real, aclexplode(coalesce(nspacl, acldefault('n', nspowner))) p
    WHERE (SELECT bool_and(has_schema_privilege(p.grantee, oid, 'USAGE')) FROM real)
  LOOP
    EXECUTE format('GRANT USAGE ON SCHEMA %I TO %s', :schema, grantee);
  END LOOP;
END
