BEGIN
  IF to_regclass(:name) IS NULL THEN RETURN; END IF;
  SET LOCAL citus.enable_ddl_propagation = off;
  SET LOCAL lock_timeout = 100;
  :ownership
  IF :wide AND (SELECT seqtypid FROM pg_sequence WHERE seqrelid = to_regclass(:name)) <> 'bigint'::regtype THEN
    ALTER SEQUENCE :sequence AS bigint;
    -- Citus gives the worker a range of its own, so that its values never meet another node's.
    PERFORM worker_apply_sequence_command('CREATE SEQUENCE IF NOT EXISTS ' || :name, 'bigint');
  END IF;
END
