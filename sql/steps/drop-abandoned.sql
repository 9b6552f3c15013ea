-- Takes the helpers from one table of a migration that can no longer be planned. The live columns stay.
DECLARE
  step text;
BEGIN
  FOR step IN
    SELECT statement FROM (
      SELECT 1, format('DROP TRIGGER IF EXISTS %I ON %s', tgname, tgrelid::regclass) FROM pg_trigger
      WHERE tgrelid = :table AND tgname ~ :helper AND tgparentid = 0 AND NOT tgisinternal
      UNION ALL SELECT 2, format('ALTER TABLE %s DROP CONSTRAINT IF EXISTS %I', conrelid::regclass, conname) FROM pg_constraint
      WHERE conrelid = :table AND conname ~ :helper AND coninhcount = 0
      UNION ALL SELECT 3, format('DROP INDEX IF EXISTS %s', indexrelid::regclass) FROM pg_index JOIN pg_class c ON c.oid = indexrelid
      WHERE indrelid = :table AND relname ~ :helper AND NOT relispartition
      -- The views through which triggers read the table.
      UNION ALL SELECT DISTINCT 4, format('DROP VIEW IF EXISTS %s', c.oid::regclass)
      FROM pg_depend d JOIN pg_rewrite r ON d.classid = 'pg_rewrite'::regclass AND r.oid = d.objid JOIN pg_class c ON c.oid = r.ev_class
      WHERE d.refobjid = :table AND c.relkind = 'v' AND c.relname LIKE 'id$%'
      UNION ALL SELECT 5, format('ALTER TABLE %s DROP IF EXISTS %I', attrelid::regclass, attname) FROM pg_attribute
      WHERE attrelid = :table AND attname = ANY (:shadows::text[]) AND attinhcount = 0
    ) steps (rank, statement) ORDER BY rank
  LOOP
    EXECUTE step;
  END LOOP;
END
