DECLARE
  needed boolean;
  horizon bigint;
  holders text;
  give_up timestamptz := clock_timestamp() + :wait;
BEGIN
  EXECUTE :needed INTO needed;
  EXECUTE :horizon INTO horizon;
  WHILE needed LOOP
    COMMIT;
    EXECUTE :holders INTO holders USING horizon;
    EXIT WHEN holders IS NULL;
    IF clock_timestamp() > give_up THEN
      RAISE lock_not_available USING MESSAGE = 'transactions are older than the backfill: pid ' || holders,
        HINT = 'Run this file again once they have ended.';
    END IF;
    PERFORM pg_sleep(0.1);
  END LOOP;
END
