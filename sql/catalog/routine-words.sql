-- Which of some names a routine uses with no table in front, and whether it declares them as a parameter or variable.
WITH wanted AS (SELECT name, regexp_replace(name, '\W', '\\\&', 'g') AS pattern FROM unnest(?::text[]) name),
routine AS MATERIALIZED (
  SELECT prosrc, proargnames FROM pg_proc p JOIN pg_language l ON l.oid = prolang AND lanname NOT IN ('c', 'internal')
  WHERE p.oid >= 16384 AND proname !~ '^(export_)?id[$]'
    AND prosrc || ' ' || coalesce(proargnames::text, '') ~* (SELECT string_agg(pattern, '|') FROM wanted))
SELECT name, bool_or(name = ANY (coalesce(proargnames, '{}')) OR prosrc ~* ('(\mdeclare|;|\*/|--[^\n]*\n)\s*"?' || pattern || '"?\s+[a-z"]')) AS declared
FROM wanted JOIN routine ON name = ANY (proargnames) OR prosrc ~* ('(?<![\w$.]|\.")' || pattern || '(?![\w$])')
GROUP BY name
