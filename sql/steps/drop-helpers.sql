DECLARE
  step text;
BEGIN
  FOR step IN
    WITH relation AS (
      SELECT oid, relkind FROM pg_class
      WHERE relnamespace = to_regnamespace('keyswap') AND split_part(relname, '_', 1) = ANY (:prefixes::text[]))
    SELECT statement FROM (
      -- The stand-in of a materialized view, for a swap that did not happen.
      SELECT DISTINCT 1, format('DROP MATERIALIZED VIEW %s', r.ev_class::regclass)
      FROM relation
      JOIN pg_depend d ON d.refclassid = 'pg_class'::regclass AND d.refobjid = relation.oid AND d.classid = 'pg_rewrite'::regclass
      JOIN pg_rewrite r ON r.oid = d.objid
      JOIN pg_class c ON c.oid = r.ev_class AND c.relkind = 'm' AND c.relname LIKE 'id$%'
      UNION ALL
      SELECT CASE relkind WHEN 'r' THEN 2 ELSE 4 END,
             format('DROP %s %s', CASE relkind WHEN 'r' THEN 'TABLE' WHEN 'v' THEN 'VIEW' ELSE 'SEQUENCE' END, oid::regclass)
      FROM relation WHERE relkind IN ('r', 'v', 'S')
      UNION ALL
      SELECT 3, format('DROP FUNCTION %s', oid::regprocedure) FROM pg_proc
      WHERE pronamespace = to_regnamespace('keyswap') AND split_part(proname, '_', 1) = ANY (:prefixes::text[])
    ) helper (rank, statement)
    ORDER BY rank, statement
  LOOP
    EXECUTE step;
  END LOOP;
END
