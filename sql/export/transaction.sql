DECLARE
  needed boolean;
  give_up timestamptz := clock_timestamp() + :wait;
BEGIN
  EXECUTE :needed INTO needed;
  WHILE needed LOOP
    BEGIN
      :statements
      EXIT;
    EXCEPTION WHEN lock_not_available OR deadlock_detected THEN
      IF clock_timestamp() > give_up THEN RAISE; END IF;
    END;
    COMMIT;
    PERFORM pg_sleep(0.2 + random());
  END LOOP;
END
