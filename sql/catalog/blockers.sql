-- Another role's session shows only its pid and user. A worker of autovacuum has no user.
SELECT holder.pid, holder.transaction, a.usename AS "user",
       extract(epoch FROM clock_timestamp() - a.xact_start)::bigint AS seconds,
       left(regexp_replace(regexp_replace(a.query, '\s+', ' ', 'g'), '(password).*', '\1 ...', 'i'), 200) AS query,
       a.pid IS NOT NULL AND a.usesysid IS NULL AS autovacuum,
       coalesce(bool_or(a.query LIKE '%to prevent wraparound%' OR (c.relkind IN ('r', 'm') AND (
         age(c.relfrozenxid) > least(current_setting('autovacuum_freeze_max_age')::int, (
           SELECT option_value::int FROM pg_options_to_table(c.reloptions) WHERE option_name = 'autovacuum_freeze_max_age'))
         OR mxid_age(c.relminmxid) > current_setting('autovacuum_multixact_freeze_max_age')::int))), false) AS wraparound
FROM (:holders) holder (pid, transaction, relation)
LEFT JOIN pg_stat_activity a ON a.pid = holder.pid
LEFT JOIN pg_class c ON c.oid = holder.relation
GROUP BY holder.pid, holder.transaction, a.pid, a.usename, a.usesysid, a.xact_start, a.query
ORDER BY a.xact_start NULLS LAST, holder.pid
