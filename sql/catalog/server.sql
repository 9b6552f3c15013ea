SELECT current_setting('server_version_num')::int / 10000 AS version,
       session_user AS login,
       current_user::text AS role,
       current_database() AS database,
       pg_is_in_recovery() AS standby,
       has_database_privilege(current_database(), 'CREATE') AS "mayCreateSchemas",
       has_database_privilege(current_database(), 'TEMPORARY') AS "mayCreateTemporaryTables",
       current_setting('keyswap.user_path')::text[] AS "searchPath",
       current_setting('search_path') AS "workingPath",
       -- An event trigger's function may need the user's schemas. Without one, no name can bind to anything but what it did.
       CASE WHEN EXISTS (SELECT FROM pg_event_trigger WHERE evtenabled <> 'D') THEN current_setting('search_path')
            ELSE concat_ws(', ', 'pg_catalog', (
              SELECT string_agg(DISTINCT quote_ident(nspname), ', ') FROM pg_operator JOIN pg_namespace n ON n.oid = oprnamespace
              WHERE oprname = '=' AND nspname !~ '^pg_'), 'pg_temp') END AS "definitionPath",
       jsonb_build_object('TimeZone', defaults -> 'TimeZone', 'DateStyle', current_setting('DateStyle')) AS "userSettings",
       defaults ->> 'default_transaction_read_only' = 'on' AS "readOnlyByDefault",
       ARRAY(SELECT format('%s (pid %s)', application_name, pid) FROM pg_stat_replication r
             WHERE backend_xmin IS NULL AND application_name NOT IN ('pg_receivewal', 'pg_basebackup', 'barman_receive_wal')
               AND NOT EXISTS (SELECT FROM pg_replication_slots s WHERE active_pid = r.pid AND (slot_type = 'logical' OR s.xmin IS NOT NULL))
             ORDER BY 1) AS "blindStandbys",
       ARRAY(SELECT slot_name FROM pg_replication_slots WHERE database = current_database() ORDER BY 1) AS "logicalSlots",
       NOT EXISTS (SELECT FROM pg_extension WHERE extname = 'uuid-ossp' AND NOT has_schema_privilege(extnamespace, 'USAGE')) AS "uuidOsspUsable",
       ARRAY(SELECT spcname FROM pg_tablespace WHERE NOT has_tablespace_privilege(oid, 'CREATE')) AS "closedTablespaces",
       (SELECT nspname FROM pg_extension e JOIN pg_namespace n ON n.oid = e.extnamespace WHERE extname = 'uuid-ossp') AS "uuidOsspSchema",
       EXISTS (SELECT FROM pg_available_extensions WHERE name = ?) AS "uuidOsspAvailable",
       -- A relation that this role creates may be granted to these at once, by default privileges.
       ARRAY(SELECT DISTINCT CASE p.grantee WHEN 0 THEN 'PUBLIC' ELSE p.grantee::regrole::text END
             FROM pg_default_acl a, aclexplode(nullif(a.defaclacl, '{}')) p
             WHERE pg_has_role(a.defaclrole, 'USAGE') AND a.defaclobjtype IN ('r', 'S', 'f')
             ORDER BY 1) AS "defaultGrantees"
FROM (SELECT jsonb_object_agg(name, reset_val) AS defaults FROM pg_settings WHERE name IN ('TimeZone', 'default_transaction_read_only')) settings
