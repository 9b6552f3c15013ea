-- Takes from a new table what an event trigger has put on it.
DECLARE
  step text;
BEGIN
  FOR step IN
    SELECT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass) FROM pg_trigger WHERE tgrelid = :table AND NOT tgisinternal
    UNION ALL
    SELECT format('DROP POLICY %I ON %s', polname, polrelid::regclass) FROM pg_policy WHERE polrelid = :table
    UNION ALL
    SELECT format('DROP RULE %I ON %s', rulename, ev_class::regclass) FROM pg_rewrite WHERE ev_class = :table
    UNION ALL
    SELECT format('ALTER TABLE %s DROP %I CASCADE', attrelid::regclass, attname) FROM pg_attribute
    WHERE attrelid = :table AND attnum > :columns AND NOT attisdropped
  LOOP
    EXECUTE step;
  END LOOP;
END
