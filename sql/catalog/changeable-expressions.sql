-- The valid checks and the stored generated columns of the given tables that may give another answer than they first did.
WITH given AS (SELECT unnest(?::oid[]) AS id)
SELECT oid, "table", name, generated, tree::text ~ 'funcid \d{5}' AS replaceable
FROM (
  SELECT oid, conrelid AS "table", conname AS name, false AS generated, conbin AS tree
  FROM given JOIN pg_constraint ON conrelid = id WHERE contype = 'c' AND convalidated AND conname !~ :helper
  UNION ALL
  SELECT d.oid, adrelid, attname, true, adbin
  FROM given JOIN pg_attrdef d ON adrelid = id JOIN pg_attribute ON (attrelid, attnum) = (adrelid, adnum) WHERE attgenerated = 's'
  OFFSET 0) expression
WHERE
:changes
ORDER BY "table", name
