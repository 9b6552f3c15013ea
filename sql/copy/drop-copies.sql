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
END
