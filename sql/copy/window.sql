-- For a limited time, transactions apply their own log entries as they commit. One whose snapshot is older than this
-- transaction cannot always do that. If the window insists, such a transaction is 'outdated', and fails.
BEGIN
  EXECUTE format('CREATE OR REPLACE FUNCTION %s() RETURNS text LANGUAGE plpgsql AS %L', :function, format(
    $window$BEGIN RETURN CASE WHEN extract(epoch FROM clock_timestamp()) > %s THEN 'closed'
      WHEN :insists AND NOT pg_visible_in_snapshot(%L, pg_current_snapshot()) THEN 'outdated' ELSE 'open' END; END$window$,
    extract(epoch FROM clock_timestamp()) + :seconds, pg_current_xact_id()));
END
