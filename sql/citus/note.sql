BEGIN
  -- A worker that was added later has no notes yet, and counts as having noted every table.
  IF to_regclass(:notes) IS NULL THEN RETURN current_setting('keyswap.proving', true) IS DISTINCT FROM 'rows'; END IF;
  $1 := coalesce((SELECT logicalrelid FROM pg_dist_shard WHERE shardid = substring($1::regclass::text FROM '_([0-9]+)"?$')::bigint), $1);
:body;
END
