DECLARE
  taken int := coalesce(nullif(current_setting('keyswap.turns', true), ''), '0');
BEGIN
  IF taken < 32 THEN
    taken := set_config('keyswap.turns', (taken + 1)::text, true);
    -- The second lock is shared by those who went ahead because the row was there.
    RETURN pg_try_advisory_xact_lock($1) AND pg_try_advisory_lock(~$1) AND pg_advisory_unlock(~$1);
  END IF;
  -- The server has room for few locks. Past those, upserts of many rows take turns on the whole table.
  IF current_setting('keyswap.bulk', true) IS DISTINCT FROM statement_timestamp() || ' ' || $2 THEN
    PERFORM set_config('keyswap.bulk', statement_timestamp() || ' ' || $2, true);
    IF current_query() ~* '\mon\s+conflict\M' AND NOT pg_try_advisory_xact_lock($2) THEN
      PERFORM :wait($2, NULL, ROW());
    END IF;
  END IF;
  RETURN true;
END
