SELECT (SELECT split_part(extversion, '.', 1)::int FROM pg_extension WHERE extname = 'citus') AS version,
       (SELECT groupid = 0 FROM pg_dist_local_group) AS coordinator,
       ARRAY(SELECT nodename || ':' || nodeport FROM pg_dist_node
             WHERE noderole = 'primary' AND isactive AND groupid <> 0 AND NOT (hasmetadata AND metadatasynced) ORDER BY 1) AS unsynced
