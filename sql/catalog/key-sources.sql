-- The default of a column and the triggers that may set it, each with the sequences that it reaches through any functions.
-- A body that is text has no dependencies, so every name in a text counts, those in strings too.
WITH RECURSIVE key AS (SELECT * FROM pg_attribute WHERE attrelid = ?::oid AND attname = ?),
reached (source, "trigger", text, path, sequence) AS (
  SELECT *, current_setting('keyswap.user_path')::text[] COLLATE "C", NULL::oid FROM (
    SELECT 'its default' COLLATE "C", false, pg_get_expr(adbin, adrelid) COLLATE "C" FROM key JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
    UNION ALL
    SELECT 'trigger function ' || tgfoid::regprocedure, true, substring(pg_get_triggerdef(t.oid) FROM ' EXECUTE FUNCTION (.*)')
    FROM key JOIN pg_trigger t ON tgrelid = attrelid JOIN pg_proc p ON p.oid = tgfoid,
         concat('\mnew\s*\.\s*"?', regexp_replace(attname, '\W', '.', 'g'), '\M"?') field
    -- BEFORE INSERT, for each row. Where the column has another source, only one that assigns to it counts.
    WHERE tgtype & 7 = 7 AND tgenabled <> 'D' AND proname !~ '^id[$][0-9a-f]{8}'
      AND (NOT atthasdef AND attidentity = '' OR prosrc ~* (field || '\s*:?=|\minto\s+(strict\s+)?' || field))) start
  UNION
  SELECT source, "trigger", found.*
  FROM reached,
       regexp_matches(text, '(?:("[^"]+"|[\w$]+)\.)?("[^"]+"|[\w$]+)(\s*\()?', 'g') mention,
       LATERAL (SELECT array_agg(CASE WHEN part LIKE '"%' THEN btrim(part, '"') ELSE lower(part) END) FROM unnest(mention[1:2]) part) AS written (parts),
       LATERAL (
         SELECT body, own_path, sequence FROM (
           SELECT pronamespace, coalesce(pg_get_function_sqlbody(oid), prosrc) COLLATE "C",
                  coalesce((SELECT regexp_split_to_array(replace(substr(setting, 13), '"', ''), ', *')
                            FROM unnest(proconfig) setting WHERE starts_with(setting, 'search_path=')), path) COLLATE "C", NULL::oid
           FROM pg_proc WHERE mention[3] IS NOT NULL AND proname = parts[2]::name AND oid >= 16384
           UNION ALL
           SELECT relnamespace, NULL, NULL, oid FROM pg_class WHERE mention[3] IS NULL AND relname = parts[2]::name AND relkind = 'S'
           UNION ALL
           SELECT relnamespace, NULL, NULL, objid FROM pg_class c
           JOIN pg_depend ON refclassid = 'pg_class'::regclass AND refobjid = c.oid AND classid = refclassid
           JOIN pg_attribute ON attrelid = c.oid AND attnum = refobjsubid
           WHERE relname = parts[2]::name AND text ~* 'pg_get_serial_sequence' AND strpos(text, quote_literal(attname)) > 0
         ) named (namespace, body, own_path, sequence) JOIN pg_namespace n ON n.oid = namespace
         WHERE nspname = coalesce(parts[1], nspname)
         -- The application may have another path, so a name that is not on this one can mean any.
         ORDER BY array_position(path, nspname::text) FETCH FIRST ROW WITH TIES) found)
SELECT source AS name, "trigger", coalesce(bool_or(text ~* '\mnextval\M'), false) AS draws,
       coalesce(jsonb_agg(DISTINCT jsonb_build_object(
         'oid', seqrelid::bigint, 'name', seqrelid::regclass::text, 'bound', CASE WHEN seqincrement > 0 THEN 'MAXVALUE' ELSE 'MINVALUE' END,
         'end', CASE WHEN seqincrement > 0 THEN seqmax ELSE seqmin END)) FILTER (WHERE NOT seqcycle), '[]') AS sequences
FROM reached LEFT JOIN pg_sequence ON seqrelid = sequence
GROUP BY source, "trigger" ORDER BY source
