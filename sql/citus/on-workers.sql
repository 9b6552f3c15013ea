DECLARE
  failure text := (SELECT string_agg(format('the worker %s:%s says: %s', nodename, nodeport, result), '; ')
                   FROM run_command_on_workers(:command) WHERE NOT success);
BEGIN
  IF failure IS NOT NULL THEN RAISE system_error USING MESSAGE = failure; END IF;
END
