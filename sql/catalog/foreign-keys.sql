-- Foreign keys from or to the given tables, with the copies that PostgreSQL keeps for partitions on either side.
WITH given AS (SELECT unnest(?::oid[]) AS id)
SELECT k.oid, k.conname AS name, k.conrelid AS "table", k.confrelid AS "referencedTable",
       nullif(k.conparentid, 0) AS parent,
       CASE WHEN NOT k.convalidated AND text LIKE '% NOT VALID' THEN left(text, -length(' NOT VALID')) ELSE text END AS definition,
       k.convalidated AS valid,
       ARRAY(SELECT a.attname FROM unnest(k.conkey) WITH ORDINALITY AS x (number, position)
             JOIN pg_attribute a ON a.attrelid = k.conrelid AND a.attnum = x.number ORDER BY x.position) AS columns,
       ARRAY(SELECT a.attname FROM unnest(k.confkey) WITH ORDINALITY AS x (number, position)
             JOIN pg_attribute a ON a.attrelid = k.confrelid AND a.attnum = x.number ORDER BY x.position) AS "referencedColumns",
       (SELECT bool_and(has_column_privilege(k.confrelid, number, 'REFERENCES')) FROM unnest(k.confkey) AS number) AS "mayReference",
       EXISTS (SELECT FROM pg_trigger WHERE tgconstraint = k.oid AND tgenabled <> 'O') AS "triggersAltered",
       ARRAY(SELECT tgname FROM pg_trigger WHERE tgconstraint = k.oid AND tgname LIKE 'RI\_ConstraintTrigger\_a%' ORDER BY tgtype) AS "actionTriggers",
       obj_description(k.oid, 'pg_constraint') AS comment
FROM (SELECT * FROM pg_constraint
      WHERE contype = 'f' AND (conrelid IN (SELECT id FROM given) OR confrelid IN (SELECT id FROM given)) OFFSET 0) k
CROSS JOIN pg_get_constraintdef(k.oid) AS text
ORDER BY k.conrelid::regclass::text COLLATE "C", k.conname
