-- Steps through the index from one kind to the next, and takes a few ids of each. With = in place of BETWEEN,
-- PostgreSQL would drop the ORDER BY, and might search the table for a rare kind.
WITH RECURSIVE keyswap_kinds (keyswap_kind, keyswap_number) AS (
  (SELECT :kind, 1 FROM :table WHERE :kind IS NOT NULL ORDER BY 1 LIMIT 1)
  UNION ALL
  SELECT (SELECT :kind FROM :table WHERE :kind > keyswap_kind ORDER BY 1 LIMIT 1), keyswap_number + 1
  FROM keyswap_kinds WHERE keyswap_kind IS NOT NULL AND keyswap_number < :kinds)
SELECT json_build_array(keyswap_kind::text, left(keyswap_id::text, 200))
FROM keyswap_kinds, LATERAL (SELECT :id FROM :table WHERE :kind BETWEEN keyswap_kind AND keyswap_kind ORDER BY :kind LIMIT :values) ids (keyswap_id)
