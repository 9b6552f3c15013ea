SELECT evtname AS name, proname AS function, prosrc AS source,
       evtevent LIKE 'ddl_command%' AND coalesce(evttags && '{CREATE SCHEMA, CREATE TABLE, ALTER TABLE}', true) AS "seesNewTables"
FROM pg_event_trigger JOIN pg_proc p ON p.oid = evtfoid
WHERE evtenabled <> 'D' AND evtevent <> 'login'
ORDER BY evtname
