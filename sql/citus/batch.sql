DECLARE
  started timestamptz := clock_timestamp();
  total bigint;
BEGIN
  PERFORM set_config(key, value, true) FROM json_each_text($1);
  EXECUTE $2;
  EXECUTE $3;
  GET DIAGNOSTICS total := ROW_COUNT;
  RETURN json_build_object('rows', total, 'nanos', (extract(epoch FROM clock_timestamp() - started) * 1e9)::bigint);
EXCEPTION WHEN OTHERS THEN
  RETURN json_build_object('state', SQLSTATE, 'message', SQLERRM);
END
