-- Changes whenever DDL touches the given relations or anything that depends on them. Quick enough to run under a lock.
WITH given AS (SELECT ?::oid[] AS relations),
dependent AS (
  SELECT d.classid, d.objid, d.xmin::text AS version FROM given, pg_depend d
  WHERE d.refclassid = 'pg_class'::regclass AND d.refobjid = ANY (relations))
SELECT count(*) || ':' || sum(hashtextextended(fact, 0)) FROM (
  SELECT concat_ws(' ', classid, objid, version) FROM dependent
  UNION ALL
  SELECT concat_ws(' ', c.oid, relname, relnamespace, relowner, relacl, reloptions, relreplident, relispopulated, relforcerowsecurity)
  FROM given, pg_class c
  WHERE c.oid = ANY (relations || ARRAY(SELECT indexrelid FROM pg_index WHERE indrelid = ANY (relations)))
  UNION ALL
  SELECT concat_ws(' ', attrelid, attnum, xmin) FROM given, pg_attribute WHERE attrelid = ANY (relations) AND attnum > 0
  UNION ALL
  SELECT concat_ws(' ', oid, conname, convalidated, condeferrable, condeferred) FROM given, pg_constraint WHERE conrelid = ANY (relations)
  UNION ALL
  SELECT concat_ws(' ', oid, xmin) FROM given, pg_trigger WHERE tgrelid = ANY (relations)
  UNION ALL
  SELECT concat_ws(' ', indexrelid, indisvalid, indisclustered, indisreplident) FROM given, pg_index WHERE indrelid = ANY (relations)
  UNION ALL
  SELECT concat_ws(' ', objoid, objsubid, xmin) FROM given, pg_description
  WHERE objoid = ANY (relations || ARRAY(SELECT objid FROM dependent))
) facts (fact)
