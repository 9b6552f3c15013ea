DECLARE
  schemas oid[] := ARRAY(SELECT oid FROM pg_namespace WHERE starts_with(nspname, :prefix));
  step text;
BEGIN
  FOR step IN
    SELECT 'DROP TABLE ' || string_agg(oid::regclass::text, ', ') FROM pg_class
    WHERE relnamespace = ANY (schemas) AND relkind IN ('r', 'p') HAVING count(*) > 0
    UNION ALL
    SELECT 'DROP SCHEMA ' || unnest(schemas)::regnamespace
  LOOP
    EXECUTE step;
  END LOOP;
  -- A table that has the trigger, or is a copy, belongs to another migration. The number is the seed of the hash.
  SET LOCAL lock_timeout = 100;
  FOR step IN
    WITH hashed AS MATERIALIZED (
      SELECT indexrelid FROM pg_index JOIN pg_class t ON t.oid = indrelid
      WHERE indexprs::text ~ format('funcid (%s|%s) ', 'pg_catalog.hash_record_extended'::regproc::oid, to_regproc(:hash)::oid)
        AND pg_has_role(relowner, 'USAGE') AND relpersistence <> 't' AND relnamespace::regnamespace::text !~ '^"id[$]'
        AND NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = indexrelid)
        AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = t.oid AND tgname ~ '^id[$][0-9a-f]{8}_new$'))
    SELECT format('DROP INDEX %s', indexrelid::regclass) FROM hashed WHERE pg_get_indexdef(indexrelid) LIKE '%1802729328%'
  LOOP
    EXECUTE step;
  END LOOP;
END
