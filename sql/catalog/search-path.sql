-- The user's path without any ledger, whose tables have common names, and the path on which keyswap works. That one starts
-- with pg_catalog, and has every schema with an equality operator: IS DISTINCT FROM and its like print no schema for theirs.
WITH own AS (
  SELECT name::text, position FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (name, position)
  WHERE name !~ '^pg_temp' AND NOT (name ~ '^keyswap(_[0-9a-f]{8})?$' AND EXISTS (
    SELECT FROM pg_class WHERE relnamespace = to_regnamespace(quote_ident(name)) AND relname = 'ledger_history'))
), operators AS (
  SELECT DISTINCT nspname::text AS name FROM pg_operator JOIN pg_namespace n ON n.oid = oprnamespace
  WHERE oprname = '=' AND nspname !~ '^pg_')
SELECT ARRAY(SELECT name FROM own ORDER BY position)::text AS "userPath",
       concat_ws(', ', 'pg_catalog', (SELECT string_agg(quote_ident(name), ', ' ORDER BY position NULLS LAST, name)
                                      FROM own FULL JOIN operators USING (name) WHERE name <> 'pg_catalog'), 'pg_temp') AS "workingPath"
