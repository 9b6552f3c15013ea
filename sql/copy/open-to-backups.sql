DECLARE
  grantee text;
BEGIN
  FOR grantee IN SELECT name FROM (
:backups) role WHERE has_schema_privilege(oid, :helpers, 'USAGE')
  LOOP
    EXECUTE format('GRANT USAGE ON SCHEMA %I TO %s', :schema, grantee);
  END LOOP;
END
