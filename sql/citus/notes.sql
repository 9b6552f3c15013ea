(SELECT relation FROM :notes
 UNION ALL
 -- A worker that cannot show its notes casts doubt on every table.
 SELECT logicalrelid FROM run_command_on_workers(:question), pg_dist_partition
 WHERE CASE WHEN success THEN (pg_identify_object('pg_class'::regclass, logicalrelid, 0)).identity = ANY (result::text[])
            ELSE true END) notes
