-- Runs as a transaction commits, while a swap is near. It takes the transaction's own entries out of the log, and makes their
-- net change in the copy. That needs one subtransaction, however many rows were written, and in whatever order.
#variable_conflict use_variable
DECLARE
  k record;
  keyswap_timeout text := current_setting('lock_timeout');
  keyswap_written boolean;
  keyswap_spelling jsonb;
  keyswap_own jsonb := '{}';
BEGIN
  PERFORM set_config(:turn, (coalesce(nullif(current_setting(:turn, true), ''), '1')::int + 1)::text, true);
  BEGIN
    PERFORM set_config('lock_timeout', '50', true), set_config('keyswap.writer', 'on', true);
    :immediate
    FOR k IN
      WITH taken AS (DELETE FROM :log l WHERE l.writer = pg_current_xact_id() AND l.image IS NOT NULL RETURNING l.*)
      SELECT :keys, image, sum(change) AS change FROM taken GROUP BY :keys, image HAVING sum(change) <> 0 ORDER BY sum(change)
    LOOP
      FOR keyswap_row_number IN 1 .. abs(k.change) LOOP
        IF k.change < 0 THEN
          :delete RETURNING true, :ownSpelling INTO keyswap_written, keyswap_spelling;
          IF keyswap_spelling <> '{}' THEN keyswap_own := keyswap_own || keyswap_spelling; END IF;
        ELSE
          :insert RETURNING :copyImage = k.image INTO keyswap_written;
        END IF;
        IF keyswap_written IS NOT TRUE THEN RAISE no_data_found; END IF;
      END LOOP;
    END LOOP;
    PERFORM set_config('lock_timeout', keyswap_timeout, true), set_config('keyswap.writer', '', true);
  EXCEPTION WHEN OTHERS THEN
    -- The entries are back in the log.
    IF :window() = 'outdated' THEN
      RAISE serialization_failure USING HINT = 'The transaction might succeed if retried.',
        MESSAGE = 'could not serialize access because keyswap is about to swap a table that this transaction wrote';
    END IF;
  END;
  RETURN NULL;
END
