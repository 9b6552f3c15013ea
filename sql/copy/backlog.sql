-- Counts the entries in a log, up to a limit if one is given. The order has it read the index then, since the log may be
-- mostly empty pages.
DECLARE
  entries bigint := 0;
BEGIN
  IF pg_relation_size(to_regclass($1)) > 0 THEN
    EXECUTE format('SELECT count(*) FROM (SELECT FROM %s %s) some_entries', to_regclass($1), 'ORDER BY writer LIMIT ' || $2) INTO entries;
  END IF;
  RETURN entries;
END
