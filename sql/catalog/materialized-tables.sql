-- Each materialized view with each relation that it reads, directly or through other views.
WITH RECURSIVE reads (view, relation) AS (
  SELECT oid, oid FROM pg_class WHERE relkind = 'm'
  UNION
  SELECT reads.view, d.refobjid
  FROM reads
  JOIN pg_rewrite r ON r.ev_class = reads.relation AND r.ev_type = '1'
  JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid AND d.refclassid = 'pg_class'::regclass
)
SELECT view, relation FROM reads
