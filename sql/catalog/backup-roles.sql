-- The roles that can dump all of one owner's tables by their own grants. A ledger that they cannot read would stop pg_dump.
WITH relation AS MATERIALIZED (
  SELECT c.oid, relkind, relowner, relnamespace, relrowsecurity FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'S') AND nspname !~ '^(pg_|id[$][0-9a-f]{8}_|information_schema$|keyswap(_[0-9a-f]{8})?$)')
SELECT r.oid, r.oid::regrole::text AS name, r.rolcanlogin AS login,
       NOT EXISTS (SELECT FROM relation c WHERE relkind <> 'S' AND has_table_privilege(r.oid, c.oid, 'INSERT, UPDATE, DELETE')) AS "readOnly"
FROM pg_roles r
WHERE r.rolname !~ '^pg_' AND NOT pg_has_role(r.oid, :owner, 'USAGE') AND NOT pg_has_role(r.oid, 'pg_read_all_data', 'USAGE')
  AND EXISTS (SELECT FROM relation WHERE relowner = :owner)
  AND NOT EXISTS (
    SELECT FROM relation c WHERE relowner = :owner AND NOT (
      has_table_privilege(r.oid, c.oid, 'SELECT') AND has_schema_privilege(r.oid, relnamespace, 'USAGE')
      AND (r.rolbypassrls OR NOT relrowsecurity)) OFFSET 0)
