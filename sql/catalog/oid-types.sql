SELECT type::oid, type::text, format('value::oid = ANY (%L::oid[])', ARRAY(
  SELECT CASE WHEN type = 'regtype'::regtype THEN unnest ELSE c.oid END
  FROM pg_class c LEFT JOIN pg_type t ON t.oid = c.reltype, unnest(ARRAY[t.oid, t.typarray]) WHERE c.oid = ANY (:replaced::oid[])))
FROM unnest('{regclass, regtype, oid}'::regtype[]) AS type
