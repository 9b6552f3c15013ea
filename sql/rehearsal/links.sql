-- The foreign keys of a table and of its partitions.
SELECT (pg_identify_object('pg_class'::regclass, k.conrelid, 0)).identity AS child,
       (pg_identify_object('pg_class'::regclass, k.confrelid, 0)).identity AS parent,
       ARRAY(SELECT jsonb_build_object('child', quote_ident(c.attname), 'parent', quote_ident(p.attname),
                                       'type', format_type(c.atttypid, c.atttypmod))
             FROM unnest(k.conkey, k.confkey) AS pair (child, parent)
             JOIN pg_attribute c ON c.attrelid = k.conrelid AND c.attnum = pair.child
             JOIN pg_attribute p ON p.attrelid = k.confrelid AND p.attnum = pair.parent) AS pairs,
       'true' AS condition, k.convalidated AS enforced
FROM pg_constraint k
WHERE k.contype = 'f' AND k.conparentid = 0 AND coalesce(pg_partition_root(k.conrelid), k.conrelid) = to_regclass(?)
ORDER BY k.conname
