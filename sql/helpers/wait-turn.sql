DECLARE
  started timestamptz := clock_timestamp();
  own_timeout text := current_setting('lock_timeout');
  patience interval := least(interval '2 s', nullif(own_timeout::interval, '0'));
  look timestamptz := started + interval '5 ms';
  -- A transaction that has written nothing can queue for the lock. Any other polls, and so is never part of a deadlock.
  queues boolean := pg_current_xact_id_if_assigned() IS NULL;
  first boolean;
  settled boolean;
  statement text;
BEGIN
  LOOP
    first := pg_try_advisory_xact_lock($1);
    EXIT WHEN first AND pg_try_advisory_lock(~$1) AND pg_advisory_unlock(~$1);
    IF first OR clock_timestamp() > look THEN
      look := clock_timestamp() + (clock_timestamp() - started);
      GET DIAGNOSTICS statement := PG_CONTEXT;
      -- DO NOTHING waits for nobody if the row is there and is not being changed. An error gives back a block's locks.
      BEGIN
        settled := false;
        IF $2 IS NOT NULL AND (first OR concat(statement, current_query()) !~* '\mdo\s+update\M')
           AND pg_try_advisory_xact_lock_shared(~$1) THEN
          BEGIN
            EXECUTE $2 || ' FOR SHARE SKIP LOCKED' INTO settled USING $3;
            RAISE SQLSTATE 'KS002';
          EXCEPTION WHEN OTHERS THEN NULL;
          END;
        END IF;
        EXIT WHEN settled;
        RAISE SQLSTATE 'KS002';
      EXCEPTION WHEN SQLSTATE 'KS002' THEN NULL;
      END;
      -- Nor need a transaction wait for one that is waiting for it.
      EXIT WHEN NOT queues AND EXISTS (
        SELECT FROM pg_locks
        WHERE CASE WHEN locktype = 'advisory' AND granted AND objsubid = 1 AND (classid::bigint << 32 | objid::bigint) IN ($1, ~$1)
                   THEN pg_backend_pid() = ANY (pg_blocking_pids(pid)) END);
    END IF;
    EXIT WHEN clock_timestamp() - started > patience;
    BEGIN
      IF queues AND NOT first THEN
        PERFORM set_config('lock_timeout', ceil(greatest(1, extract(epoch FROM look - clock_timestamp()) * 1000))::text, true),
                pg_advisory_xact_lock($1), set_config('lock_timeout', own_timeout, true);
      ELSE
        PERFORM pg_sleep(0.001);
      END IF;
    EXCEPTION WHEN lock_not_available THEN NULL;
    END;
  END LOOP;
END
