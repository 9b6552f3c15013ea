-- A sequence's position, and the first value in its way that the column has already. The column's index finds that.
SELECT unnest(ARRAY[last_value, taken]) FROM :sequence s, LATERAL (
  SELECT t.:key FROM :table t
  WHERE t.:key BETWEEN :from AND :to AND (t.:key <> s.last_value OR NOT s.is_called)
    AND (t.:key::numeric - s.last_value) % :increment = 0
  ORDER BY 1 :order LIMIT 1) ahead (taken)
