-- Tables, views and sequences with their columns and grants.
SELECT c.oid, n.nspname AS schema, c.relname AS name, c.oid::regclass::text AS sql,
       CASE c.relkind WHEN 'r' THEN 'TABLE' WHEN 'p' THEN 'PARTITIONED_TABLE' WHEN 'v' THEN 'VIEW'
         WHEN 'm' THEN 'MATERIALIZED_VIEW' WHEN 'S' THEN 'SEQUENCE' WHEN 'f' THEN 'FOREIGN_TABLE' ELSE 'OTHER' END AS kind,
       c.relpersistence AS persistence,
       c.relowner::regrole::text AS owner,
       pg_has_role(c.relowner, 'USAGE') AS owned,
       has_schema_privilege(n.oid, 'CREATE') AND has_schema_privilege(c.relowner, n.oid, 'CREATE') AS "schemaOpen",
       c.relkind <> 'S' AND has_table_privilege(c.oid, 'UPDATE, DELETE, TRUNCATE') AS lockable,
       ARRAY(SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid ORDER BY inhseqno) AS parents,
       c.relispartition AS partition,
       ARRAY(SELECT a.attname FROM pg_depend d JOIN pg_attribute a ON a.attrelid = d.objid AND a.attnum = d.objsubid
             WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.refobjid = c.oid AND d.deptype = 'i')
         AS "partitionKey",
       ARRAY(SELECT a.attname FROM pg_index i CROSS JOIN unnest(i.indkey[0:i.indnkeyatts - 1]) WITH ORDINALITY AS k (number, position)
             JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = k.number
             WHERE i.indrelid = c.oid AND i.indisprimary ORDER BY k.position) AS "primaryKey",
       pg_get_expr(c.relpartbound, c.oid) AS "partitionBound",
       CASE c.relkind WHEN 'p' THEN pg_get_partkeydef(c.oid) END AS "partitionBy",
       c.relreplident AS "replicaIdentity",
       c.relforcerowsecurity AS "forcesRowSecurity",
       coalesce(pg_total_relation_size(nullif(c.reltoastrelid, 0)), 0) AS "toastBytes",
       c.relrowsecurity AS "rowSecurity",
       c.relrowsecurity AND row_security_active(c.oid) AS "hidesRows",
       c.reloftype <> 0 AS typed,
       EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e') AS "inExtension",
       EXISTS (SELECT FROM pg_seclabel WHERE objoid = c.oid AND classoid = 'pg_class'::regclass) AS labelled,
       EXISTS (SELECT FROM pg_subscription_rel WHERE srrelid = c.oid) AS subscribed,
       ARRAY(SELECT subname FROM pg_subscription_rel JOIN pg_subscription s ON s.oid = srsubid WHERE srrelid = c.oid AND subbinary)
         AS "binarySubscriptions",
       c.relreplident = 'f' OR EXISTS (
         SELECT FROM pg_index WHERE indrelid = c.oid AND indimmediate
           AND CASE c.relreplident WHEN 'd' THEN indisprimary WHEN 'i' THEN indisreplident END) AS "hasReplicaIdentity",
       c.relnatts AS "lastColumnNumber",
       CASE WHEN c.relkind = 'p' THEN 0 WHEN c.reltuples >= 0 THEN c.reltuples::bigint ELSE pg_stat_get_live_tuples(c.oid) END AS rows,
       pg_relation_size(c.oid) AS bytes,
       pg_indexes_size(c.oid) AS "indexBytes",
       ARRAY(SELECT option FROM unnest(c.reloptions) option WHERE NOT starts_with(option, 'pg_')) || ARRAY(
         SELECT 'toast.' || unnest(toast.reloptions) FROM pg_class toast WHERE toast.oid = c.reltoastrelid) AS options,
       (SELECT spcname FROM pg_tablespace WHERE oid = c.reltablespace) AS tablespace,
       (SELECT amname FROM pg_am WHERE oid = c.relam) AS "accessMethod",
       c.relispopulated AS populated,
       CASE WHEN c.relkind IN ('v', 'm') THEN btrim(pg_get_viewdef(c.oid), ' ;') END AS definition,
       ARRAY(SELECT DISTINCT d.refobjid FROM pg_rewrite r
             JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid AND d.refclassid = 'pg_class'::regclass
             WHERE r.ev_class = c.oid AND r.rulename = '_RETURN' AND d.refobjid <> c.oid) AS reads,
       obj_description(c.oid, 'pg_class') AS comment,
       c.relacl IS NOT NULL AS "hasOwnGrants",
       ARRAY(
         SELECT jsonb_build_object('grantee', CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
                                   'privilege', privilege_type, 'grantable', is_grantable, 'grantor', grantor::regrole::text)
         FROM aclexplode(nullif(coalesce(c.relacl, acldefault((CASE c.relkind WHEN 'S' THEN 's' ELSE 'r' END)::"char", c.relowner)), '{}'))) AS grants,
       ARRAY(SELECT jsonb_build_object(
           'name', a.attname,
           'number', a.attnum,
           'type', format_type(a.atttypid, a.atttypmod),
           'baseType', coalesce(domain.base, format_type(a.atttypid, a.atttypmod)),
           'domainRestricts', coalesce(domain.restricts, false),
           'collation', CASE WHEN a.attcollation <> t.typcollation THEN a.attcollation::regcollation::text END,
           'notNull', a.attnotnull,
           'notNullConstraint', CASE WHEN a.attnotnull THEN (
             SELECT jsonb_build_object('name', k.conname, 'valid', k.convalidated, 'noInherit', k.connoinherit,
                                       'local', k.conislocal, 'comment', obj_description(k.oid, 'pg_constraint'))
             FROM pg_constraint k WHERE k.conrelid = a.attrelid AND k.contype = 'n' AND k.conkey[1] = a.attnum) END,
           'defaultExpression', CASE WHEN a.atthasdef THEN (
             SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = a.attrelid AND adnum = a.attnum) END,
           'identity', a.attidentity,
           'generated', a.attgenerated <> '',
           'virtual', a.attgenerated = 'v',
           'inheritedFrom', a.attinhcount,
           'local', a.attislocal,
           'statistics', coalesce(a.attstattarget, -1),
           -- The prefix pg_ is reserved for what the server keeps there itself.
           'options', ARRAY(SELECT option FROM unnest(a.attoptions) option WHERE NOT starts_with(option, 'pg_')),
           'storage', CASE WHEN a.attstorage <> t.typstorage THEN
             CASE a.attstorage WHEN 'p' THEN 'PLAIN' WHEN 'e' THEN 'EXTERNAL' WHEN 'm' THEN 'MAIN' ELSE 'EXTENDED' END END,
           'compression', CASE a.attcompression WHEN 'p' THEN 'pglz' WHEN 'l' THEN 'lz4' END,
           'comment', (
             SELECT description FROM pg_description WHERE (objoid, classoid, objsubid) = (a.attrelid, 'pg_class'::regclass, a.attnum)),
           'labelled', EXISTS (
             SELECT FROM pg_seclabel l WHERE (l.objoid, l.classoid, l.objsubid) = (a.attrelid, 'pg_class'::regclass, a.attnum)),
           'grants', ARRAY(
             SELECT jsonb_build_object('grantee', CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
                                       'privilege', privilege_type, 'grantable', is_grantable, 'grantor', grantor::regrole::text)
             FROM aclexplode(nullif(a.attacl, '{}'))))
         FROM pg_attribute a
         CROSS JOIN LATERAL (SELECT * FROM pg_type WHERE oid = a.atttypid OFFSET 0) t
         LEFT JOIN LATERAL (
           WITH RECURSIVE layer AS (
             SELECT t.oid, a.atttypmod AS modifier, t.typbasetype, t.typtypmod, t.typnotnull OR t.typdefault IS NOT NULL AS restricts
             WHERE t.typtype = 'd'
             UNION ALL
             SELECT b.oid, layer.typtypmod, b.typbasetype, b.typtypmod, layer.restricts OR b.typnotnull
             FROM layer, LATERAL (SELECT * FROM pg_type WHERE oid = layer.typbasetype OFFSET 0) b)
           SELECT format_type(oid, modifier) AS base, restricts FROM layer WHERE typbasetype = 0) domain ON true
         WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
         ORDER BY a.attnum) AS columns
FROM pg_class c
JOIN pg_namespace n ON n.oid = c.relnamespace
WHERE c.oid = ANY (?::oid[])
