-- Every copy of every shard of a table.
SELECT shardid AS shard, groupid AS node, nodename AS host, nodeport AS port, shard_name(logicalrelid, shardid, false) AS name
FROM pg_dist_shard JOIN pg_dist_placement USING (shardid) JOIN pg_dist_node USING (groupid)
WHERE logicalrelid = ?::regclass AND noderole = 'primary' AND isactive
ORDER BY shardid, groupid
