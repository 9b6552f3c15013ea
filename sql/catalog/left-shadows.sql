-- Columns like a migration's shadows, in tables that no migration knows: LIKE and CREATE TABLE AS take them along.
WITH given AS (SELECT * FROM jsonb_to_recordset(?::jsonb) AS (live name, shadow name, type text))
SELECT DISTINCT format('%s.%I.%I', c.relnamespace::regnamespace, c.relname, a.attname) AS name
FROM given
JOIN pg_attribute a ON a.attname = given.shadow AND format_type(a.atttypid, a.atttypmod) = given.type
JOIN pg_class c ON c.oid = a.attrelid AND c.relkind IN ('r', 'p') AND c.relpersistence <> 't' AND a.attinhcount = 0
WHERE EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attname = given.live)
  AND c.oid <> ALL (?::oid[])
  AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname ~ 'id[$][0-9a-f]{8}_')
ORDER BY 1
