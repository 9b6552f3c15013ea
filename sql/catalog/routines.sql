-- Users' routines, but for keyswap's own. With a list of names: the built-in and C functions of those names instead.
WITH given AS (SELECT ?::oid[] AS relations, nullif(?, '')::name[] AS names),
fired AS (
  SELECT tgfoid, json_agg(json_build_object(
           'table', tgrelid::bigint, 'enabled', tgenabled <> 'D',
           'transitionTables', array_remove(ARRAY[tgoldtable, tgnewtable], NULL),
           'arguments', (string_to_array(encode(tgargs, 'escape'), E'\\000'))[1:tgnargs]) ORDER BY tgrelid, tgname) AS triggers
  FROM given, pg_trigger WHERE tgrelid = ANY (relations) GROUP BY tgfoid),
chosen AS (
  SELECT p.*, n.nspname, l.lanname, given.names IS NULL AS theirs
  FROM given, pg_proc p
  JOIN pg_language l ON l.oid = p.prolang
  JOIN pg_namespace n ON n.oid = p.pronamespace
  -- The thousands of routines that come with the server have the lower OIDs.
  WHERE p.oid >= (SELECT CASE WHEN names IS NULL THEN 16384 ELSE 0 END::oid FROM given)
    AND (given.names IS NULL OR p.proname = ANY (given.names))
    AND (given.names IS NULL) = (l.lanname NOT IN ('c', 'internal') AND n.nspname <> 'information_schema' AND NOT starts_with(n.nspname, 'pg_'))
    AND p.proname !~ '^(id[$][0-9a-f]{8}|export_id[$])')
SELECT json_build_object(
         'schema', nspname, 'name', proname, 'signature', p.oid::regprocedure::text, 'language', lanname,
         'path', coalesce((SELECT regexp_split_to_array(replace(substr(setting, 13), '"', ''), ', *')
                           FROM unnest(proconfig) setting WHERE starts_with(setting, 'search_path=')), ARRAY[nspname::text, 'public']),
         'parameters', ARRAY(
           SELECT json_build_object('name', coalesce(name, ''), 'type', type::regtype::text, 'mode', coalesce(mode, 'i'))
           FROM unnest(coalesce(proallargtypes, proargtypes::oid[]), proargnames, proargmodes) AS parameter (type, name, mode)),
         'defaults', pronargdefaults, 'result', prorettype::regtype::text,
         -- A standard SQL body is bound to its columns, so that only a test of a whole row matters. Printing one locks its tables.
         'source', CASE WHEN NOT theirs THEN ''
                        WHEN prosqlbody::text LIKE '%:argisrow true%'
                          THEN regexp_replace(regexp_replace(pg_get_function_sqlbody(p.oid), '^RETURN', 'SELECT'), '^BEGIN ATOMIC(.*)END$', E'\\1')
                        ELSE prosrc END) AS definition,
       encode(convert_to(p.oid::regprocedure::text, 'SQL_ASCII'), 'escape') AS "signatureBytes",
       pg_has_role(proowner, 'USAGE') AS owned, proowner::regrole::text AS owner, prosecdef AS "securityDefiner",
       pg_get_function_arguments(p.oid) AS arguments, coalesce(pg_get_function_result(p.oid), '') AS result,
       p.oid IN (SELECT objid FROM pg_depend WHERE classid = 'pg_proc'::regclass AND deptype = 'e') AS "inExtension",
       p.oid IN (SELECT refobjid FROM given, pg_attrdef a
                 JOIN pg_depend ON classid = 'pg_attrdef'::regclass AND objid = a.oid AND refclassid = 'pg_proc'::regclass
                 WHERE adrelid = ANY (relations)) AS "inDefault",
       coalesce(fired.triggers, '[]') AS triggers
FROM chosen p
LEFT JOIN fired ON fired.tgfoid = p.oid
