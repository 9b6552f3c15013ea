-- The routine of a qualified name that was made last in this transaction.
SELECT p.oid, p.oid::regprocedure::text AS signature, pg_get_functiondef(p.oid) AS definition, l.lanname AS language,
       p.prosrc AS source,
       (SELECT substr(setting, length('search_path=') + 1) FROM unnest(p.proconfig) setting WHERE starts_with(setting, 'search_path=')) AS path
FROM parse_ident(?) AS name, pg_proc p JOIN pg_language l ON l.oid = p.prolang
WHERE p.proname = name[2]::name
  AND p.pronamespace = CASE name[1] WHEN 'pg_temp' THEN pg_my_temp_schema() ELSE quote_ident(name[1])::regnamespace::oid END
ORDER BY age(p.xmin) LIMIT 1
