DECLARE
  step text;
BEGIN
  FOR step IN
    WITH present AS (
      SELECT t.tgrelid, t.tgname, t.tgparentid, wanted.name COLLATE "C" AS name,
             rank() OVER (PARTITION BY t.tgrelid, t.tgtype ORDER BY t.tgname)
               = rank() OVER (PARTITION BY t.tgrelid, t.tgtype ORDER BY wanted.name COLLATE "C") AS in_order
      FROM (VALUES :triggers) first (referring, key, names)
      JOIN pg_constraint k ON k.conrelid = first.referring AND k.conname = first.key AND k.contypid = 0
      JOIN pg_trigger t ON t.tgconstraint = k.oid AND t.tgname LIKE 'RI\_ConstraintTrigger\_a%'
      CROSS JOIN LATERAL (SELECT (names::text[])[CASE WHEN t.tgtype & 8 <> 0 THEN 1 ELSE 2 END]) wanted (name))
    SELECT format('ALTER TRIGGER %I ON %s RENAME TO %I', tgname, tgrelid::regclass, name) FROM present
    WHERE tgname <> name AND tgrelid IN (SELECT tgrelid FROM present WHERE NOT in_order)
      -- From 15 on, a partition's trigger is renamed along with its parent's, and not by itself.
      AND (tgparentid = 0 OR current_setting('server_version_num')::int < 150000)
  LOOP
    EXECUTE step;
  END LOOP;
EXCEPTION WHEN duplicate_object THEN
  NULL; -- The names are from another database.
END
