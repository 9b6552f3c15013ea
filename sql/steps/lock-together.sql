DECLARE
  wanted regclass[] := ARRAY[:relations];
  deadline timestamptz := clock_timestamp() + current_setting('lock_timeout')::interval;
  -- Waiting while holding wins on tables that are always busy. Letting go at once wins when clients lock in
  -- opposite orders. Among many tables some client is often waiting for this session, so a short wait, with more
  -- tries, wins most. Each attempt draws how long it waits for a lock while it holds another.
  draw float := random();
  patience interval := current_setting('lock_timeout')::interval
    * CASE WHEN cardinality(wanted) > 8 AND draw BETWEEN 0.25 AND 0.75 THEN 0.08 WHEN draw < 0.5 THEN 1 ELSE 0 END;
  -- A session looks for a deadlock once, after it has waited this long, and whoever finds one is the victim.
  look interval := current_setting('deadlock_timeout');
  safe_until timestamptz := '-infinity';
  locks text[];
  at int;
  wait int;
BEGIN
  -- An unchanged owner is the one statement that locks a view or sequence and nothing else.
  SELECT array_agg(CASE WHEN relkind IN ('r', 'p') THEN format('LOCK TABLE ONLY %s IN :mode MODE', relation)
                        ELSE format('ALTER TABLE %s OWNER TO %s', relation, relowner::regrole) END ORDER BY position)
  INTO locks FROM unnest(wanted) WITH ORDINALITY AS w (relation, position) JOIN pg_class ON oid = relation;
  LOOP
    -- So never wait for one lock while holding another, once a client may be about to look.
    IF clock_timestamp() > safe_until THEN
      SELECT least(clock_timestamp(), min(waitstart)) + look / 2 INTO safe_until
      FROM pg_locks WHERE NOT granted AND waitstart > clock_timestamp() - look * 1.1;
    END IF;
    BEGIN
      FOR position IN 1 .. cardinality(locks) LOOP
        at := position;
        wait := extract(epoch FROM CASE WHEN at = 1 THEN deadline
                                        ELSE least(deadline, safe_until, clock_timestamp() + patience) END - clock_timestamp()) * 1000;
        PERFORM set_config('lock_timeout', greatest(1, wait)::text, true);
        EXECUTE locks[at] || CASE WHEN wait < 1 AND locks[at] LIKE 'LOCK %' THEN ' NOWAIT' ELSE '' END;
      END LOOP;
      wait := extract(epoch FROM least(deadline, safe_until) - clock_timestamp()) * 1000;
      PERFORM set_config('lock_timeout', greatest(1, wait)::text, true);
      RETURN;
    EXCEPTION WHEN lock_not_available OR deadlock_detected THEN
      IF clock_timestamp() >= deadline - interval '1 ms' THEN RAISE; END IF;
      locks := locks[at] || locks[:at - 1] || locks[at + 1:];
      -- Always to wait for the lock that failed would keep clients of opposite orders in step, and one always ahead.
      IF cardinality(locks) > 1 AND random() < 0.5 THEN locks := locks[2] || (locks[1] || locks[3:]); END IF;
    END;
  END LOOP;
END
