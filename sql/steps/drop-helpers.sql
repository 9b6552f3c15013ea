DECLARE
  step text;
BEGIN
  FOR step IN
    WITH relation AS (
      SELECT oid, relkind FROM pg_class
      WHERE relnamespace = to_regnamespace(:schema) AND split_part(relname, '_', 1) = ANY (:prefixes::text[]))
    SELECT statement FROM (
      -- The stand-in of a materialized view, for a swap that did not happen.
      SELECT DISTINCT 1, format('DROP MATERIALIZED VIEW %s', r.ev_class::regclass)
      FROM relation
      JOIN pg_depend d ON d.refclassid = 'pg_class'::regclass AND d.refobjid = relation.oid AND d.classid = 'pg_rewrite'::regclass
      JOIN pg_rewrite r ON r.oid = d.objid
      JOIN pg_class c ON c.oid = r.ev_class AND c.relkind = 'm' AND c.relname LIKE 'id$%'
      UNION ALL
      -- A table that was made with LIKE, or a detached partition, has a copy of the row guard.
      SELECT DISTINCT 1, format('ALTER TABLE %s DROP CONSTRAINT IF EXISTS %I', k.conrelid::regclass, k.conname)
      FROM pg_proc p
      JOIN pg_depend d ON d.refclassid = 'pg_proc'::regclass AND d.refobjid = p.oid AND d.classid = 'pg_constraint'::regclass
      JOIN pg_constraint k ON k.oid = d.objid AND k.conname LIKE 'id$%' AND k.coninhcount = 0
      JOIN pg_class c ON c.oid = k.conrelid AND pg_has_role(c.relowner, 'USAGE') AND c.relpersistence <> 't'
      WHERE p.pronamespace = to_regnamespace(:schema) AND split_part(p.proname, '_', 1) = ANY (:prefixes::text[])
      UNION ALL
      SELECT CASE relkind WHEN 'r' THEN 2 ELSE 4 END,
             format('DROP %s %s', CASE relkind WHEN 'r' THEN 'TABLE' WHEN 'v' THEN 'VIEW' ELSE 'SEQUENCE' END, oid::regclass)
      FROM relation WHERE relkind IN ('r', 'v', 'S')
      UNION ALL
      SELECT 3, format('DROP FUNCTION %s', oid::regprocedure) FROM pg_proc
      WHERE pronamespace = to_regnamespace(:schema) AND split_part(proname, '_', 1) = ANY (:prefixes::text[])
    ) helper (rank, statement)
    ORDER BY rank, statement
  LOOP
    BEGIN
      SET LOCAL lock_timeout = 100;
      EXECUTE step;
    EXCEPTION WHEN dependent_objects_still_exist THEN
      -- The copy is on a temporary table, or on another role's. The function stays, and lets every row pass.
      IF step !~ '^DROP FUNCTION [^(]*_(proving|note|hash|using|when_[^(]*|as_[^(]*)"[(]' THEN RAISE; END IF;
    END;
  END LOOP;
END
