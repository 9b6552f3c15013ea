-- A stamp changes when an index is made again or rebuilt, and when a function is replaced that it calls, directly or not.
SELECT c.oid, concat_ws(' ', c.oid, c.relfilenode, c.reltablespace, c.reloptions) AS storage, coalesce((
  WITH RECURSIVE called (oid) AS (
    SELECT coalesce((SELECT oprcode::oid FROM pg_operator WHERE refclassid = 'pg_operator'::regclass AND oid = refobjid), refobjid)
    FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND refclassid IN ('pg_proc'::regclass, 'pg_operator'::regclass)
    UNION
    SELECT further.oid FROM called JOIN pg_proc p USING (oid), LATERAL (
      SELECT refobjid FROM pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND refclassid = 'pg_proc'::regclass
      UNION ALL
      SELECT named.oid FROM regexp_matches(p.prosrc, '("[^"]+"|[[:alnum:]_$]+)[[:space:]]*[(]', 'g') word
      JOIN pg_proc named ON named.proname IN (btrim(word[1], '"')::name, lower(word[1])::name) AND named.oid >= 16384) further (oid))
  SELECT md5(string_agg(concat_ws(' ', oid, prosrc, prosqlbody, proconfig, proisstrict), ' ' ORDER BY oid)) FROM called JOIN pg_proc USING (oid)), '') AS functions
FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid WHERE i.indrelid = ANY (:tables::oid[])
