-- Changes whenever a write may have missed the copy: the trigger was off, or the copy is not the table that it was.
SELECT concat_ws(' ', to_regclass(:copy)::oid, pg_relation_filenode(to_regclass(:copy)),
  md5(ARRAY(SELECT concat_ws(' ', attname, atttypid, atttypmod, attgenerated) FROM pg_attribute
            WHERE attrelid = to_regclass(:copy) AND attnum > 0 ORDER BY attnum)::text),
  ARRAY(SELECT concat_ws(' ', oid, xmin, tgenabled) FROM pg_trigger WHERE tgrelid = :relation AND tgname ~ '^id[$][0-9a-f]{8}_new$' ORDER BY oid))
