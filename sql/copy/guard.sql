-- Changes whenever someone else may have written to a copy, or changed what keyswap wrote there.
SELECT concat(ARRAY(SELECT concat_ws(' ', oid, xmin, tgenabled) FROM pg_trigger WHERE tgrelid = to_regclass(:copy) AND NOT tgisinternal ORDER BY oid),
              ARRAY(SELECT oid FROM pg_rewrite WHERE ev_class = to_regclass(:copy) ORDER BY oid),
              ARRAY(SELECT oid FROM pg_policy WHERE polrelid = to_regclass(:copy) ORDER BY oid))
