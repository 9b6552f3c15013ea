-- Another role's session shows only its pid and user. A worker of autovacuum has no user, and the age of its
-- table tells whether it works against wraparound.
SELECT holder.pid, holder.transaction, a.usename AS "user",
       extract(epoch FROM clock_timestamp() - a.xact_start)::bigint AS seconds,
       left(regexp_replace(regexp_replace(a.query, '\s+', ' ', 'g'), '(password).*', '\1 ...', 'i'), 200) AS query,
       a.pid IS NOT NULL AND a.usesysid IS NULL AS autovacuum,
       CASE holder.pid
         WHEN 0 THEN (SELECT 'a standby that is not connected, through the replication slot ' || string_agg(slot_name, ' or ')
                      FROM pg_replication_slots s WHERE NOT active AND s.xmin IS NOT NULL)
         ELSE (SELECT format('a query on the standby %s (WAL sender pid %s)', application_name, pid)
               FROM pg_stat_replication WHERE pid = holder.pid AND a.datname IS NULL) END AS standby,
       CASE WHEN a.pid IS NULL OR a.usesysid IS NOT NULL THEN false
            WHEN a.query LIKE 'autovacuum:%' THEN a.query LIKE '%to prevent wraparound%'
            ELSE EXISTS (
              SELECT FROM pg_locks l JOIN pg_class c ON c.oid = l.relation
              WHERE l.pid = a.pid AND l.mode = 'ShareUpdateExclusiveLock' AND c.relkind IN ('r', 'm') AND (
                age(c.relfrozenxid) > least(current_setting('autovacuum_freeze_max_age')::int, (
                  SELECT option_value::int FROM pg_options_to_table(c.reloptions) WHERE option_name = 'autovacuum_freeze_max_age'))
                OR mxid_age(c.relminmxid) > current_setting('autovacuum_multixact_freeze_max_age')::int))
       END AS wraparound
FROM (SELECT DISTINCT * FROM (:holders) found (pid, transaction)) holder
LEFT JOIN pg_stat_activity a ON a.pid = holder.pid
ORDER BY a.xact_start NULLS LAST, holder.pid
