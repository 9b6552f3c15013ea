-- How each of the given foreign keys compares a row "t" with a row "parent": by its own operators, in the parent's collation.
SELECT k.oid, k.confmatchtype = 'f' AS "matchesFull", temporal,
       string_agg(CASE WHEN temporal AND x.position = cardinality(k.conkey) THEN format('parent.%I @> t.%I', p.attname, t.attname)
         ELSE format('parent.%I%s OPERATOR(%s.%s) t.%I%s%s', p.attname, '::' || casts[1], o.oprnamespace::regnamespace, o.oprname,
                     t.attname, '::' || casts[2], ' COLLATE ' || nullif(nullif(p.attcollation, 0), t.attcollation)::regcollation)
         END, ' AND ' ORDER BY x.position) AS condition
FROM pg_constraint k
CROSS JOIN coalesce((to_jsonb(k) ->> 'conperiod')::boolean, false) AS temporal
CROSS JOIN unnest(k.confkey, k.conkey, k.conpfeqop) WITH ORDINALITY AS x (theirs, ours, operator, position)
JOIN pg_attribute p ON (p.attrelid, p.attnum) = (k.confrelid, x.theirs)
JOIN pg_attribute t ON (t.attrelid, t.attnum) = (k.conrelid, x.ours)
JOIN pg_operator o ON o.oid = x.operator
CROSS JOIN LATERAL (SELECT ARRAY(
  SELECT CASE WHEN wanted <> present AND (SELECT typtype FROM pg_type WHERE oid = wanted) <> 'p' THEN format_type(wanted, -1) END
  FROM (VALUES (o.oprleft, p.atttypid), (o.oprright, t.atttypid)) AS operand (wanted, present))) AS c (casts)
WHERE k.oid = ANY (?::oid[])
GROUP BY k.oid, k.confmatchtype, temporal
