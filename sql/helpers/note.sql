BEGIN
  IF current_setting('keyswap.proving', true) = 'rows' THEN RETURN false; END IF;
  IF current_setting('keyswap.noted', true) IS DISTINCT FROM $1::text THEN
    -- An older snapshot may still show a note that keyswap has dealt with.
    IF current_setting('transaction_isolation') = 'read committed' THEN
      IF EXISTS (SELECT FROM :notes WHERE relation = $1) THEN RETURN true; END IF;
    END IF;
    INSERT INTO :notes SELECT oid FROM pg_class WHERE oid = $1 AND relpersistence <> 't';
    PERFORM set_config('keyswap.noted', $1::text, true);
  END IF;
  RETURN true;
END
