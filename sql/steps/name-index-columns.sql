DECLARE
  step text;
BEGIN
  FOR step IN
    WITH pair (root, live, retired, promoted) AS (
      VALUES :columns
    ), misnamed AS MATERIALIZED (
      -- This runs under the swap's locks. OFFSET 0 keeps each step a look-up, however large the catalog.
      SELECT i.indexrelid, own.attnum, own.attname AS present, source.attname AS wanted
      FROM pair,
      LATERAL (SELECT root UNION SELECT relid FROM pg_partition_tree(root)) AS member (id),
      LATERAL (SELECT attnum, attname FROM pg_attribute WHERE attrelid = member.id AND attname IN (live, retired) OFFSET 0) source,
      LATERAL (SELECT indexrelid, indkey FROM pg_index WHERE indrelid = member.id OFFSET 0) i,
      LATERAL (SELECT attnum, attname FROM pg_attribute WHERE attrelid = i.indexrelid OFFSET 0) own
      WHERE i.indkey[own.attnum - 1] = source.attnum AND own.attname IN (live, retired, promoted) AND own.attname <> source.attname
    )
    -- The rename reaches the partitions' indexes by name, so all of them must have the one name and lack the other.
    SELECT format('ALTER TABLE %s RENAME %I TO %I', indexrelid::regclass, present, wanted)
    FROM misnamed
    WHERE NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = indexrelid)
      AND (SELECT bool_and(a.attname <> wanted AND (a.attnum = misnamed.attnum) = (a.attname = present))
           FROM (SELECT indexrelid UNION SELECT relid FROM pg_partition_tree(indexrelid)) AS member (id)
           CROSS JOIN LATERAL (SELECT attnum, attname FROM pg_attribute WHERE attrelid = member.id OFFSET 0) a)
  LOOP
    EXECUTE step;
  END LOOP;
END
