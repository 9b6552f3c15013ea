-- The sequences that feed the given columns or belong to them.
WITH given AS (
  SELECT a.attrelid, a.attnum
  FROM jsonb_to_recordset(?::jsonb) AS c ("table" oid, name name)
  JOIN pg_attribute a ON a.attrelid = c."table" AND a.attname = c.name
), ownership AS (
  SELECT d.objid AS sequence, d.refobjid AS attrelid, d.refobjsubid AS attnum, d.deptype
  FROM pg_depend d JOIN pg_sequence s ON s.seqrelid = d.objid
  WHERE d.classid = 'pg_class'::regclass AND d.refclassid = 'pg_class'::regclass AND d.deptype IN ('a', 'i')
), feed AS (
  SELECT d.refobjid AS sequence, def.adrelid AS attrelid, def.adnum AS attnum
  FROM pg_depend d JOIN pg_attrdef def ON def.oid = d.objid JOIN pg_sequence s ON s.seqrelid = d.refobjid
  WHERE d.classid = 'pg_attrdef'::regclass AND d.refclassid = 'pg_class'::regclass
)
SELECT s.seqrelid AS oid, s.seqtypid::regtype::text AS type, s.seqstart AS start, s.seqincrement AS increment,
       s.seqmin AS minimum, s.seqmax AS maximum, s.seqcache AS cache, s.seqcycle AS cycle,
       coalesce(ownership.deptype = 'i', false) AS identity,
       CASE WHEN a.attname IS NOT NULL THEN jsonb_build_object('table', a.attrelid, 'name', a.attname) END AS "ownedBy",
       ARRAY(SELECT format('%s.%I', other.attrelid::regclass, other.attname)
             FROM feed JOIN pg_attribute other USING (attrelid, attnum)
             WHERE feed.sequence = s.seqrelid AND other.atttypid IN ('int2'::regtype, 'int4'::regtype)
               AND (feed.attrelid, feed.attnum) NOT IN (SELECT * FROM given) ORDER BY 1) AS "otherNarrowColumns"
FROM pg_sequence s
LEFT JOIN ownership ON ownership.sequence = s.seqrelid
LEFT JOIN pg_attribute a ON a.attrelid = ownership.attrelid AND a.attnum = ownership.attnum
WHERE s.seqrelid IN (
  SELECT sequence FROM ownership JOIN given USING (attrelid, attnum)
  UNION
  SELECT sequence FROM feed JOIN given USING (attrelid, attnum))
ORDER BY s.seqrelid::regclass::text COLLATE "C"
