WITH RECURSIVE own AS (
  SELECT to_regclass(name) AS relation FROM unnest(:tables::text[]) name
), changing AS (
  SELECT a.* FROM unnest(:owners::text[], :columns::text[]) AS given (relation, name)
  JOIN pg_attribute a ON a.attrelid = to_regclass(given.relation) AND a.attname = given.name
), dependent (classid, objid) AS (
  SELECT d.classid, d.objid FROM changing
  JOIN pg_depend d ON d.refclassid = 'pg_class'::regclass AND d.refobjid = attrelid AND d.refobjsubid = attnum
  UNION
  SELECT d.classid, d.objid FROM dependent
  JOIN pg_rewrite r ON dependent.classid = 'pg_rewrite'::regclass AND r.oid = dependent.objid AND r.rulename = '_RETURN'
  JOIN pg_class v ON v.oid = r.ev_class AND (SELECT nspname FROM pg_namespace WHERE oid = v.relnamespace) <> ALL (:schemas::name[])
  JOIN pg_depend d ON d.refclassid = 'pg_class'::regclass AND d.refobjid = r.ev_class
), object (classid, objid) AS (
  SELECT * FROM dependent
  UNION SELECT 'pg_trigger'::regclass, oid FROM own JOIN pg_trigger ON tgrelid = relation AND NOT tgisinternal
  UNION SELECT 'pg_rewrite'::regclass, oid FROM own JOIN pg_rewrite ON ev_class = relation
  UNION SELECT 'pg_class'::regclass, inhrelid FROM own JOIN pg_inherits ON inhparent = relation
  UNION SELECT 'pg_class'::regclass, ev_class FROM dependent JOIN pg_rewrite ON classid = 'pg_rewrite'::regclass AND oid = objid
  UNION SELECT 'pg_class'::regclass, conindid FROM dependent
    JOIN pg_constraint ON classid = 'pg_constraint'::regclass AND oid = objid AND contype IN ('p', 'u')
), fact (name, definition) AS (
  SELECT pg_describe_object(classid, objid, 0), concat_ws(' ',
    CASE classid::regclass::text
      WHEN 'pg_constraint' THEN pg_get_constraintdef(objid)
      WHEN 'pg_rewrite' THEN pg_get_ruledef(objid)
      WHEN 'pg_statistic_ext' THEN pg_get_statisticsobjdef(objid)
      WHEN 'pg_attrdef' THEN (SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE oid = objid)
      WHEN 'pg_trigger' THEN (SELECT concat_ws(' ', pg_get_triggerdef(oid), tgenabled) FROM pg_trigger WHERE oid = objid)
      WHEN 'pg_policy' THEN (
        SELECT concat_ws(' ', polcmd, polpermissive, polroles::regrole[], pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid))
        FROM pg_policy WHERE oid = objid)
      WHEN 'pg_class' THEN (
        SELECT CASE WHEN relkind IN ('i', 'I') THEN concat_ws(' ', pg_get_indexdef(oid), indisclustered, indisreplident)
                    WHEN relkind IN ('v', 'm', 'S') THEN concat_ws(' ', relowner::regrole, reloptions, relispopulated,
                      seqtypid::regtype, seqstart, seqincrement, seqmin, seqmax, seqcache, seqcycle,
                      ARRAY(SELECT unnest(coalesce(relacl, acldefault(CASE relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", relowner)))::text COLLATE "C" ORDER BY 1))
               END
        FROM pg_class LEFT JOIN pg_index ON indexrelid = oid LEFT JOIN pg_sequence ON seqrelid = oid WHERE oid = objid)
    END,
    (SELECT string_agg(description, ' ' ORDER BY objsubid) FROM pg_description
     WHERE classoid = classid AND objoid = objid AND objid NOT IN (SELECT relation FROM own WHERE relation IS NOT NULL)))
  FROM object
  WHERE (pg_identify_object_as_address(classid, objid, 0)).object_names[1] <> ALL (:schemas::text[])
    AND NOT EXISTS (SELECT FROM pg_constraint WHERE classid = 'pg_constraint'::regclass AND oid = objid AND contype = 'f' AND conparentid <> 0)
  UNION ALL
  SELECT pg_describe_object('pg_class'::regclass, attrelid, attnum), concat_ws(' ',
    format_type(atttypid, atttypmod), attnotnull, nullif(attstattarget, -1),
    (SELECT array_agg(option) FROM unnest(attoptions) option WHERE NOT starts_with(option, 'pg_')), col_description(attrelid, attnum),
    ARRAY(SELECT unnest(attacl)::text COLLATE "C" ORDER BY 1))
  FROM changing
)
SELECT coalesce(jsonb_object_agg(name, definition), '{}') FROM fact WHERE name !~ 'id[$][0-9a-f]{8}|pg_toast[.]'
