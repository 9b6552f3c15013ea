-- What the given schemas, other than keyswap's own, hold besides views.
-- A part that moves with its owner, as a table's sequence does, is left out.
SELECT n.nspname AS schema, replace(o.type, 'statistics object', 'statistics') AS type, o.identity AS sql
FROM pg_namespace n
JOIN pg_depend d ON d.refclassid = 'pg_namespace'::regclass AND d.refobjid = n.oid AND d.deptype = 'n'
CROSS JOIN pg_identify_object(d.classid, d.objid, 0) o
WHERE n.nspname = ANY (?::text[]) AND n.nspname !~ '^keyswap(_[0-9a-f]{8})?$' AND o.type <> 'view'
  AND NOT EXISTS (SELECT FROM pg_depend part
                  WHERE part.classid = d.classid AND part.objid = d.objid AND part.objsubid = 0
                    AND (part.deptype IN ('i', 'e') OR (part.deptype = 'a' AND o.type = 'sequence')))
ORDER BY o.identity COLLATE "C"
