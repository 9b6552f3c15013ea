-- The variables have a prefix, so that no column is taken for one.
#variable_conflict use_variable
DECLARE
  keyswap_timeout text;
  keyswap_setting text;
  keyswap_written boolean;
  keyswap_turn int;
  keyswap_came :log;
  keyswap_went :log;
  keyswap_entries :log[];
  keyswap_spelled :spellings[];
  keyswap_unspelled :spellings;
BEGIN
  -- What others have read is noted on the table that the swap retired, so this write would conflict with none of it.
  -- The swap made this trigger, which an older snapshot therefore does not see.
  IF TG_NARGS > 0 AND current_setting('transaction_isolation') = 'serializable' THEN
    IF NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = TG_RELID AND tgname = TG_NAME AND pg_get_triggerdef(oid) IS NOT NULL) THEN
      RAISE serialization_failure USING HINT = 'The transaction might succeed if retried.',
        MESSAGE = format('could not serialize access because keyswap has swapped the table %I', TG_TABLE_NAME);
    END IF;
  END IF;

  -- A block that catches errors is a subtransaction, and one that writes takes a transaction id. So these only compute.
  IF :notesSpellings THEN
    BEGIN
      IF :isUnusual THEN
        keyswap_spelled := ARRAY(:spelled);
        keyswap_unspelled := :unspelled;
      END IF;
    EXCEPTION WHEN OTHERS THEN
      INSERT INTO :missed VALUES (:copy);
      RETURN NULL;
    END;
    IF keyswap_spelled IS NOT NULL THEN
      DELETE FROM :spellings s WHERE s.new_key = keyswap_unspelled.new_key AND s.old_key = keyswap_unspelled.old_key AND s.of_key;
      INSERT INTO :spellings SELECT DISTINCT * FROM unnest(keyswap_spelled) n
      WHERE NOT EXISTS (SELECT FROM :spellings s WHERE (s.new_key, s.old_key, s.of_key) = (n.new_key, n.old_key, n.of_key));
    END IF;
  END IF;

  -- A transaction with more than 64 subtransactions slows the whole server, so only its first rows go straight to the copy.
  -- Near a swap all do if the table has another owner, since the catch-up could not read it.
  IF :direct AND (set_config('keyswap.direct', (coalesce(nullif(current_setting('keyswap.direct', true), ''), '0')::bigint + 1)::text, true)::bigint <= 32
                  OR NOT has_table_privilege(TG_RELID, 'SELECT') AND :window() <> 'closed') THEN
    BEGIN
      -- An error undoes these settings too, so the write to the log waits as the application's own statements do.
      keyswap_timeout := current_setting('lock_timeout');
      keyswap_setting := set_config('lock_timeout', '50', true) || set_config('keyswap.writer', 'on', true);
      :immediate
      IF TG_OP = 'INSERT' THEN :insert RETURNING :sameGenerated INTO keyswap_written;
      ELSIF TG_OP = 'UPDATE' THEN :update RETURNING :sameGenerated INTO keyswap_written;
      ELSE :delete RETURNING true INTO keyswap_written;
      END IF;
      IF keyswap_written IS NOT TRUE THEN RAISE no_data_found; END IF;
      keyswap_setting := set_config('lock_timeout', keyswap_timeout, true) || set_config('keyswap.writer', '', true);
      RETURN NULL;
    EXCEPTION WHEN OTHERS THEN NULL;
    END;
  END IF;

  BEGIN
    keyswap_came := ROW(:newKey, 1, pg_current_xact_id(), NULL, false):: :log;
    keyswap_went := ROW(:oldKey, -1, pg_current_xact_id(), NULL, false):: :log;
    IF :direct AND :window() <> 'closed' THEN
      BEGIN
        keyswap_came.image := :newImage;
        keyswap_went.image := :oldImage;
        -- An odd turn says that the catch-up is due already. Under SET CONSTRAINTS IMMEDIATE it would run for each row.
        keyswap_turn := coalesce(nullif(current_setting(:turn, true), ''), '0');
        IF keyswap_turn IN (0, 2, 4) THEN
          keyswap_setting := set_config(:turn, (keyswap_turn + 1)::text, true);
          keyswap_came.wakes := true;
          keyswap_went.wakes := TG_OP = 'DELETE';
        END IF;
      EXCEPTION WHEN OTHERS THEN
        keyswap_came.image := NULL;
      END;
    END IF;
    IF TG_OP = 'INSERT' THEN keyswap_entries := ARRAY[keyswap_came];
    ELSIF TG_OP = 'DELETE' THEN keyswap_entries := ARRAY[keyswap_went];
    ELSIF keyswap_came.image IS NULL AND record_image_eq(ROW(:newKey), ROW(:oldKey)) THEN
      keyswap_came.change := 0;
      keyswap_entries := ARRAY[keyswap_came];
    ELSE keyswap_entries := ARRAY[keyswap_came, keyswap_went];
    END IF;
  EXCEPTION WHEN OTHERS THEN
    -- The table has been altered, and its copy has to be made again.
    INSERT INTO :missed VALUES (:copy);
    RETURN NULL;
  END;
  INSERT INTO :log SELECT * FROM unnest(keyswap_entries);
  RETURN NULL;
END
