-- Every sequence of the user's, with the direction in which it runs out.
SELECT s.seqrelid::bigint AS oid, format('%I.%I', nspname, relname) AS name, s.seqtypid::regtype::text AS type,
       s.seqincrement > 0 AS ascending, s.seqstart AS start, s.seqcycle AS cycle,
       CASE WHEN s.seqincrement > 0 THEN s.seqmax ELSE s.seqmin END AS "end",
       has_schema_privilege(n.oid, 'USAGE') AND has_sequence_privilege(s.seqrelid, 'SELECT') AS readable,
       has_sequence_privilege(s.seqrelid, 'USAGE') AS usable
FROM pg_sequence s JOIN pg_class c ON c.oid = s.seqrelid JOIN pg_namespace n ON n.oid = relnamespace
WHERE relpersistence <> 't' AND nspname !~ '^(keyswap(_[0-9a-f]{8})?|id[$][0-9a-f]{8}_.*)$'
  AND c.oid NOT IN (SELECT objid FROM pg_depend WHERE classid = 'pg_class'::regclass AND deptype = 'e')
