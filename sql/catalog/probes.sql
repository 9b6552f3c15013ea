-- Prints what was made on the trial table. Its names are fixed, so each definition can be cut at a known word.
WITH trial AS (SELECT 'pg_temp.keyswap_trial'::regclass::oid AS id)
SELECT substr(name, length('keyswap_probe_') + 1)::int AS probe, text FROM (
  SELECT c.relname AS name, substr(printed, strpos(printed, 'USING ')) AS text
  FROM trial, pg_index i JOIN pg_class c ON c.oid = i.indexrelid, pg_get_indexdef(c.oid) AS printed
  WHERE i.indrelid = trial.id
  UNION ALL
  SELECT conname, pg_get_expr(conbin, conrelid) FROM trial, pg_constraint WHERE conrelid = trial.id AND contype = 'c'
  UNION ALL
  SELECT stxname, left(substr(printed, strpos(printed, stxname) + length(stxname) + 1), -length(' FROM keyswap_trial'))
  FROM trial, pg_statistic_ext s, pg_get_statisticsobjdef(s.oid) AS printed
  WHERE stxrelid = trial.id
  UNION ALL
  SELECT attname, pg_get_expr(adbin, adrelid)
  FROM trial, pg_attrdef JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum
  WHERE adrelid = trial.id
) made
