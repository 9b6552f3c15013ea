SELECT current_setting('server_version_num')::int / 10000 AS version,
       session_user AS login,
       current_user::text AS role,
       current_database() AS database,
       pg_is_in_recovery() AS standby,
       has_database_privilege(current_database(), 'CREATE') AS "mayCreateSchemas",
       has_database_privilege(current_database(), 'TEMPORARY') AS "mayCreateTemporaryTables",
       current_schemas(false) AS "searchPath",
       ARRAY(SELECT spcname FROM pg_tablespace WHERE NOT has_tablespace_privilege(oid, 'CREATE')) AS "closedTablespaces",
       (SELECT nspname FROM pg_extension e JOIN pg_namespace n ON n.oid = e.extnamespace WHERE extname = 'uuid-ossp') AS "uuidOsspSchema",
       EXISTS (SELECT FROM pg_available_extensions WHERE name = 'uuid-ossp') AS "uuidOsspAvailable",
       -- A relation that this role creates may be granted to these at once, by default privileges.
       ARRAY(SELECT DISTINCT CASE p.grantee WHEN 0 THEN 'PUBLIC' ELSE p.grantee::regrole::text END
             FROM pg_default_acl a, aclexplode(nullif(a.defaclacl, '{}')) p
             WHERE a.defaclrole = (SELECT oid FROM pg_roles WHERE rolname = current_user) AND a.defaclobjtype IN ('r', 'S')
             ORDER BY 1) AS "defaultGrantees"
