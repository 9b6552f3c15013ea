SELECT contypid, format('%I of the domain %s', conname, contypid::regtype), format('NOT (%s)', pg_get_expr(conbin, 0))
FROM (SELECT *, conbin AS tree FROM pg_constraint WHERE contypid >= 16384 AND contype = 'c' AND convalidated OFFSET 0) k
WHERE
:changes
