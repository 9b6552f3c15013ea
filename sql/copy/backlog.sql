-- Counts the entries in a log, up to a limit. The order has it read the index, since the log may be mostly empty pages.
DECLARE
  entries bigint := 0;
BEGIN
  IF pg_relation_size(to_regclass($1)) > 0 THEN
    EXECUTE format('SELECT count(*) FROM (SELECT FROM %s ORDER BY writer LIMIT %s) some_entries', to_regclass($1), coalesce($2::text, 'ALL')) INTO entries;
  END IF;
  RETURN entries;
END
