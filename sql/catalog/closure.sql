-- Every column that holds the same values as the given ones: down foreign keys, and both ways through inheritance.
-- Each step goes by an index, so the size of the catalog does not matter. pg_constraint has none on confrelid.
WITH RECURSIVE reached AS (
  SELECT seed."table", seed.name FROM jsonb_to_recordset(?::jsonb) AS seed ("table" oid, name name)
  UNION
  SELECT a.attrelid, a.attname
  FROM reached
  CROSS JOIN LATERAL (SELECT attnum FROM pg_attribute WHERE attrelid = reached."table" AND attname = reached.name OFFSET 0) own
  CROSS JOIN LATERAL (
    SELECT referring.*
    FROM pg_depend d
    CROSS JOIN LATERAL (
      SELECT attrelid, attname
      FROM pg_constraint k JOIN pg_attribute ON attrelid = k.conrelid AND attnum = k.conkey[array_position(k.confkey, own.attnum)]
      WHERE k.oid = d.objid AND k.confrelid = reached."table" OFFSET 0) referring
    WHERE d.refclassid = 'pg_class'::regclass AND d.refobjid = reached."table" AND d.refobjsubid = own.attnum
      AND d.classid = 'pg_constraint'::regclass
    UNION ALL
    SELECT attrelid, attname FROM pg_attribute
    WHERE attname = reached.name AND attrelid = ANY (ARRAY(
      SELECT inhrelid FROM pg_inherits WHERE inhparent = reached."table"
      UNION ALL
      SELECT inhparent FROM pg_inherits WHERE inhrelid = reached."table"))
  ) a
)
SELECT * FROM reached ORDER BY "table"::regclass::text COLLATE "C", name
