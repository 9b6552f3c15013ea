-- The sizes of tables that Citus manages and of their indexes, from one copy of each shard. Each node is asked once,
-- and one that does not answer is left out.
WITH given AS (
  SELECT logicalrelid::oid AS id FROM pg_dist_partition WHERE logicalrelid::oid = ANY (?::oid[])
), object (id, owner) AS (
  SELECT id, id FROM given UNION ALL SELECT indexrelid, indrelid FROM pg_index WHERE indrelid IN (TABLE given)
), piece AS (
  SELECT DISTINCT ON (id, shardid) id, shard_name(id, shardid, false) AS name, nodename, nodeport
  FROM object JOIN pg_dist_shard ON logicalrelid = owner
  JOIN pg_dist_placement USING (shardid) JOIN pg_dist_node USING (groupid)
  WHERE noderole = 'primary' AND isactive
  ORDER BY id, shardid, groupid
), question AS (
  SELECT nodename, nodeport, format($$
    SELECT json_agg(s) FROM (
      SELECT id, CASE WHEN reltuples > 0 THEN reltuples::bigint ELSE pg_stat_get_live_tuples(oid) END AS rows, :bytes AS bytes
      FROM json_to_recordset(%L) AS piece (id oid, name text) JOIN pg_class ON oid = to_regclass(name)) s$$,
    json_agg(json_build_object('id', id, 'name', name))) AS command
  FROM piece GROUP BY nodename, nodeport
)
SELECT id AS oid, sum(rows) AS rows, sum(bytes) AS bytes
FROM (SELECT array_agg(nodename) AS hosts, array_agg(nodeport) AS ports, array_agg(command) AS commands FROM question) asked,
     master_run_on_worker(hosts, ports, commands, true),
     json_to_recordset(CASE WHEN success THEN nullif(result, '')::json END) AS size (id oid, rows bigint, bytes bigint)
GROUP BY id
