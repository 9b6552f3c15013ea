-- Those of the given tables that are hypertables of TimescaleDB, or their chunks.
SELECT c.oid, 'TIMESCALEDB' AS extension, NULL AS "distributedBy", 0 AS shards, false AS "hasLeftovers"
FROM pg_class c
WHERE c.oid = ANY (?::oid[]) AND EXISTS (
  SELECT FROM timescaledb_information.hypertables h
  WHERE (h.hypertable_schema, h.hypertable_name) IN (
    SELECT nspname, relname FROM pg_class p JOIN pg_namespace n ON n.oid = relnamespace
    WHERE p.oid = c.oid OR p.oid IN (SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid)))
