-- Holds while a SERIALIZABLE transaction that is older than the last swap may yet write. Only the trigger stops it.
EXISTS (SELECT FROM pg_locks l JOIN pg_class c ON c.oid = l.relation JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE l.mode = 'SIReadLock' AND starts_with(nspname, :prefix))
AND EXISTS (SELECT FROM pg_trigger t, pg_stat_activity a
            WHERE t.tgrelid = ANY (:tables::oid[]) AND t.tgname ~ '^id[$][0-9a-f]{8}_new$' AND t.tgnargs > 0
              AND a.datname = current_database() AND a.pid <> pg_backend_pid() AND age(a.backend_xmin) >= age(t.xmin))
