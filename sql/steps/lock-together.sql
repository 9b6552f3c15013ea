DECLARE
  wanted regclass[] := ARRAY[:relations];
  deadline timestamptz := clock_timestamp() + current_setting('lock_timeout')::interval;
  -- Waiting while holding wins on tables that are always busy. Letting go at once wins when clients lock in
  -- opposite orders. Each attempt tries one of the two.
  patient boolean := random() < 0.5;
  locks text[];
  at int;
  time_left int;
BEGIN
  -- An unchanged owner is the one statement that locks a view or sequence and nothing else.
  SELECT array_agg(CASE WHEN relkind IN ('r', 'p') THEN format('LOCK TABLE ONLY %s IN :mode MODE', relation)
                        ELSE format('ALTER TABLE %s OWNER TO %s', relation, relowner::regrole) END ORDER BY position)
  INTO locks FROM unnest(wanted) WITH ORDINALITY AS w (relation, position) JOIN pg_class ON oid = relation;
  LOOP
    BEGIN
      FOR position IN 1 .. cardinality(locks) LOOP
        at := position;
        time_left := greatest(1, extract(epoch FROM deadline - clock_timestamp()) * 1000);
        PERFORM set_config('lock_timeout', CASE WHEN patient OR at = 1 THEN time_left ELSE 1 END::text, true);
        EXECUTE locks[at];
      END LOOP;
      PERFORM set_config('lock_timeout', time_left::text, true);
      RETURN;
    EXCEPTION WHEN lock_not_available OR deadlock_detected THEN
      IF clock_timestamp() >= deadline - interval '1 ms' THEN RAISE; END IF;
      locks := locks[at] || locks[:at - 1] || locks[at + 1:];
    END;
  END LOOP;
END
