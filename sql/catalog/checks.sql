SELECT k.oid, k.conname AS name, k.conrelid AS "table",
       pg_get_expr(k.conbin, k.conrelid) AS expression,
       k.convalidated AS valid,
       coalesce((to_jsonb(k) ->> 'conenforced')::boolean, true) AS enforced,
       k.connoinherit AS "noInherit",
       k.coninhcount > 0 AS inherited,
       k.conislocal AS local,
       obj_description(k.oid, 'pg_constraint') AS comment
FROM pg_constraint k
WHERE k.contype = 'c' AND k.conrelid = ANY (?::oid[])
ORDER BY k.conrelid::regclass::text COLLATE "C", k.conname
