-- A view that shows a table of its own name, as those in a schema of views do, stands for that table.
SELECT coalesce((
  SELECT t.oid FROM pg_rewrite r
  JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid AND d.refclassid = 'pg_class'::regclass
  JOIN pg_class t ON t.oid = d.refobjid AND t.relname = c.relname AND t.relkind IN ('r', 'p')
  WHERE r.ev_class = c.oid AND c.relkind = 'v' ORDER BY t.oid LIMIT 1), c.oid)
FROM pg_class c WHERE c.oid = to_regclass(?)
