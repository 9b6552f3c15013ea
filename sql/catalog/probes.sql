-- Prints what was made on the trial table. Its names are fixed, so each definition can be cut at a known word.
WITH trial AS (SELECT to_regclass(?)::oid AS id)
SELECT substr(name, length('keyswap_probe_') + 1)::int AS probe, text FROM (
  SELECT (SELECT relname FROM pg_class WHERE oid = indexrelid) AS name, substr(printed, strpos(printed, 'USING ')) AS text
  FROM pg_index, pg_get_indexdef(indexrelid) AS printed
  WHERE indrelid = (TABLE trial)
  UNION ALL
  SELECT conname, pg_get_expr(conbin, conrelid) FROM pg_constraint WHERE conrelid = (TABLE trial) AND contype = 'c'
  UNION ALL
  SELECT stxname, left(substr(printed, strpos(printed, stxname) + length(stxname) + 1), -length(' FROM keyswap_trial'))
  FROM pg_statistic_ext s, pg_get_statisticsobjdef(s.oid) AS printed
  WHERE stxrelid = (TABLE trial)
  UNION ALL
  SELECT (SELECT attname FROM pg_attribute WHERE attrelid = adrelid AND attnum = adnum), pg_get_expr(adbin, adrelid)
  FROM pg_attrdef
  WHERE adrelid = (TABLE trial)
) made
