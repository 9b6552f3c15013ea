DECLARE
  grantee text;
BEGIN
  IF EXISTS (SELECT FROM pg_namespace WHERE nspname = :schema) THEN RETURN; END IF;
  EXECUTE format('CREATE SCHEMA %I AUTHORIZATION %I', :schema, :owner);
  -- Default privileges may have opened it.
  FOR grantee IN
    SELECT DISTINCT CASE p.grantee WHEN 0 THEN 'PUBLIC' ELSE p.grantee::regrole::text END
    FROM pg_namespace, aclexplode(nspacl) p WHERE nspname = :schema AND p.grantee <> nspowner
  LOOP
    EXECUTE format('REVOKE ALL ON SCHEMA %I FROM %s', :schema, grantee);
  END LOOP;
END
