-- Users' functions that may read the given relations: those of their triggers and defaults, those that take any
-- row, and those whose source names one of them.
WITH given AS (SELECT oid, lower(relname) AS name FROM pg_class WHERE oid = ANY (?::oid[])),
triggered AS (SELECT tgfoid, array_agg(DISTINCT tgrelid) AS tables FROM pg_trigger JOIN given ON given.oid = tgrelid GROUP BY tgfoid)
SELECT p.oid::regprocedure::text AS signature, l.lanname AS language, p.prokind = 'p' AS procedure,
       pg_has_role(p.proowner, 'USAGE') AS owned, p.prosecdef AS "securityDefiner",
       pg_get_function_arguments(p.oid) AS arguments, coalesce(pg_get_function_result(p.oid), '') AS result,
       p.prosrc AS source, takes.any_row AS "takesAnyRow", coalesce(triggered.tables, '{}') AS "triggerOn"
FROM pg_proc p
JOIN pg_language l ON l.oid = p.prolang AND l.lanname NOT IN ('c', 'internal')
JOIN pg_namespace n ON n.oid = p.pronamespace AND n.nspname NOT IN ('information_schema', 'keyswap') AND n.nspname NOT LIKE 'pg\_%'
LEFT JOIN triggered ON triggered.tgfoid = p.oid
CROSS JOIN LATERAL (SELECT lower(p.prosrc || ' ' || pg_get_function_arguments(p.oid)) AS text OFFSET 0) searched
CROSS JOIN LATERAL (SELECT p.proargtypes::oid[]::regtype[] && '{record,anyelement,anynonarray,anycompatible}' AS any_row) takes
WHERE triggered.tgfoid IS NOT NULL OR (takes.any_row AND l.lanname = 'plpgsql')
   OR p.oid = ANY (ARRAY(
     SELECT refobjid FROM pg_depend
     WHERE classid = 'pg_attrdef'::regclass AND refclassid = 'pg_proc'::regclass
       AND objid = ANY (ARRAY(SELECT oid FROM pg_attrdef WHERE adrelid = ANY (ARRAY(SELECT oid FROM given))))))
   OR EXISTS (SELECT FROM given WHERE strpos(searched.text, given.name) > 0)
ORDER BY p.oid::regprocedure::text COLLATE "C"
