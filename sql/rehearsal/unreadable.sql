-- pg_dump locks every table whose definition it copies, which takes SELECT. Its patterns need every name in quotes.
SELECT format('%I.%I', nspname, relname) AS name,
       format('"%s"."%s"', replace(nspname, '"', '""'), replace(relname, '"', '""')) AS pattern
FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
WHERE relkind IN ('r', 'p') AND relpersistence <> 't' AND nspname !~ '^(pg_catalog|information_schema|keyswap(_[0-9a-f]{8})?)$'
  AND NOT (has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT'))
ORDER BY 1
