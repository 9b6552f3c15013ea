DECLARE
  needed boolean;
  silent boolean;
  file oid := pg_relation_filenode(:table);
  pages bigint := pg_relation_size(:table) / current_setting('block_size')::int;
  first bigint := 0;
  last bigint;
  on_page int;
  schedule jsonb;
  pass int;
  rows_left bigint;
  give_up timestamptz;
BEGIN
  EXECUTE :needed INTO needed;
  WHILE needed AND first < pages LOOP
    last := first + 31;
    pass := 0;
    give_up := clock_timestamp() + :wait;
    LOOP
      SET LOCAL enable_seqscan = off;
      EXECUTE :remaining INTO rows_left USING first, last;
      EXIT WHEN rows_left = 0;
      IF pass = 0 THEN
        EXECUTE :fullest INTO on_page USING first, last;
        schedule := (SELECT value FROM jsonb_each(:schedules) WHERE key::int <= on_page ORDER BY key::int DESC LIMIT 1);
      ELSIF pass > jsonb_array_length(schedule) THEN
        IF clock_timestamp() > give_up THEN
          RAISE lock_not_available USING MESSAGE = 'some rows have stayed locked', HINT = 'Run this file again.';
        END IF;
        PERFORM pg_sleep(0.1);
      END IF;
      BEGIN
        SET LOCAL keyswap.backfill = on;
        SET LOCAL synchronous_commit = off;
        SET LOCAL lock_timeout = 50;
        EXECUTE :lock;
        EXECUTE :silent INTO silent;
        IF NOT silent THEN
          RAISE EXCEPTION 'the backfill would fire a trigger' USING HINT = 'Run the files in order, from the first.';
        END IF;
        -- The first pass makes room on each page, so that the later ones touch no index.
        EXECUTE :pass USING first, last, (schedule ->> pass)::int;
      EXCEPTION WHEN lock_not_available OR deadlock_detected THEN
        NULL;
      END;
      COMMIT;
      pass := pass + 1;
    END LOOP;
    COMMIT;
    first := last + 1;
    -- A rewrite moves rows to other pages.
    IF file <> pg_relation_filenode(:table) THEN
      file := pg_relation_filenode(:table);
      pages := pg_relation_size(:table) / current_setting('block_size')::int;
      first := 0;
    END IF;
  END LOOP;
END
