SELECT c.oid, i.indrelid AS "table", c.relname AS name, i.indisunique AS "unique",
       substr(pg_get_indexdef(c.oid), 1 + length(format('CREATE %sINDEX %I ON %s%s.%I ',
         CASE WHEN i.indisunique THEN 'UNIQUE ' END, c.relname, CASE c.relkind WHEN 'I' THEN 'ONLY ' END,
         t.relnamespace::regnamespace, t.relname))) AS definition,
       -- A key WITHOUT OVERLAPS is an exclusion constraint underneath.
       CASE WHEN i.indisexclusion THEN 'EXCLUSION' WHEN k.contype = 'p' THEN 'PRIMARY_KEY' WHEN k.contype = 'u' THEN 'UNIQUE'
            ELSE 'NONE' END AS "constraint",
       k.oid AS "constraintOid",
       CASE WHEN i.indisexclusion THEN pg_get_constraintdef(k.oid) END AS exclusion,
       concat(CASE WHEN k.condeferrable THEN ' DEFERRABLE' END, CASE WHEN k.condeferred THEN ' INITIALLY DEFERRED' END) AS deferral,
       i.indisvalid AS valid,
       (SELECT amname FROM pg_am WHERE oid = c.relam) AS method,
       (SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid) AS parent,
       ARRAY(SELECT a.attname FROM unnest(i.indkey[0:i.indnkeyatts - 1]) WITH ORDINALITY AS x (number, position)
             JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = x.number ORDER BY x.position) AS "keyColumns",
       ARRAY(SELECT a.attname FROM unnest(i.indkey[i.indnkeyatts:]) WITH ORDINALITY AS x (number, position)
             JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = x.number ORDER BY x.position) AS "includedColumns",
       i.indexprs IS NOT NULL AS "onExpressions",
       i.indpred IS NOT NULL AS partial,
       pg_get_expr(i.indpred, i.indrelid) AS predicate,
       ARRAY(SELECT jsonb_build_object('expression', pg_get_indexdef(c.oid, position, false),
                      'equality', concat('COLLATE ' || nullif(i.indcollation[position - 1], 0)::regcollation || ' ', 'OPERATOR(',
                        (SELECT opcnamespace::regnamespace FROM pg_opclass WHERE oid = i.indclass[position - 1]), '.=)'))
             FROM generate_series(1, i.indnkeyatts) position WHERE i.indisunique ORDER BY position) AS keys,
       coalesce((to_jsonb(i) ->> 'indnullsnotdistinct')::boolean, false) AS "nullsNotDistinct",
       coalesce(c.reloptions, '{}') AS options,
       (SELECT spcname FROM pg_tablespace WHERE oid = c.reltablespace) AS tablespace,
       i.indisclustered AS clustered,
       i.indisreplident AS "replicaIdentity",
       ARRAY(SELECT coalesce(attstattarget, -1) FROM pg_attribute WHERE attrelid = c.oid ORDER BY attnum) AS statistics,
       obj_description(c.oid, 'pg_class') AS comment,
       obj_description(k.oid, 'pg_constraint') AS "constraintComment",
       pg_relation_size(c.oid) AS bytes
FROM pg_index i
JOIN pg_class c ON c.oid = i.indexrelid
JOIN pg_class t ON t.oid = i.indrelid
LEFT JOIN pg_constraint k ON k.conrelid = i.indrelid AND k.conindid = c.oid AND k.contype IN ('p', 'u', 'x')
WHERE i.indrelid = ANY (?::oid[])
ORDER BY t.relnamespace::regnamespace::text COLLATE "C", t.relname, c.relname
