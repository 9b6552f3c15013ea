DECLARE
  keys jsonb[];
BEGIN
:direct
  BEGIN
    keys := CASE TG_OP WHEN 'INSERT' THEN ARRAY[:newKey] WHEN 'DELETE' THEN ARRAY[:oldKey] ELSE ARRAY[:newKey, :oldKey] END;
  EXCEPTION WHEN OTHERS THEN
    -- The table has been altered. A null says that the copy has to be made again.
    keys := '{NULL}';
  END;
  INSERT INTO :log SELECT DISTINCT :copy, unnest(keys);
  RETURN NULL;
END
