-- Those of the given tables that Citus manages.
SELECT logicalrelid::oid AS oid, 'CITUS' AS extension,
       CASE WHEN partkey IS NOT NULL THEN column_to_column_name(logicalrelid, partkey) END AS "distributedBy",
       (SELECT count(*) FROM pg_dist_shard s WHERE s.logicalrelid = p.logicalrelid) AS shards,
       pg_relation_size(logicalrelid) > 0 AS "hasLeftovers"
FROM pg_dist_partition p
WHERE logicalrelid::oid = ANY (?::oid[])
