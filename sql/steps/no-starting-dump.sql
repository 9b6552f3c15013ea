-- pg_dump lists the tables in its snapshot, then locks them by name, and then prints their definitions as they are by then.
-- One that is between the first two would write a wrong dump across a swap, and exit with 0. It keeps a lock on each catalog
-- that it has read: pg_extension comes before it locks the tables, and pg_conversion after. Its workers share its snapshot.
BEGIN
  PERFORM pg_stat_clear_snapshot();
  IF EXISTS (
    WITH session AS (
      SELECT a.application_name, a.backend_xmin::text AS snapshot, read.*
      FROM pg_stat_get_activity(NULL) a LEFT JOIN (
        SELECT pid, bool_or(relation = 'pg_extension'::regclass) AS extensions, bool_or(relation = 'pg_conversion'::regclass) AS conversions
        FROM pg_locks WHERE relation IN ('pg_extension'::regclass, 'pg_conversion'::regclass) GROUP BY pid) read USING (pid)
      WHERE a.pid <> pg_backend_pid() AND a.usesysid IS NOT NULL AND a.datid = (SELECT oid FROM pg_database WHERE datname = current_database()))
    SELECT FROM session
    WHERE (application_name = 'pg_dump' OR extensions AND EXISTS (SELECT FROM pg_locks l WHERE l.pid = session.pid AND NOT granted))
      AND NOT EXISTS (SELECT FROM session leader WHERE leader.conversions AND leader.snapshot = session.snapshot))
  THEN
    RAISE lock_not_available USING MESSAGE = 'a pg_dump has started, and has yet to lock its tables';
  END IF;
END
