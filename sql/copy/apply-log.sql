-- Replaces the rows that are in the log by their present state, and empties it. It needs one snapshot, or no writer.
#variable_conflict use_column
DECLARE
  keyswap_own jsonb;
  keyswap_removed bigint;
  keyswap_added bigint;
  keyswap_expected bigint;
BEGIN
  SET LOCAL enable_seqscan = off;
  IF NOT EXISTS (SELECT FROM :log WHERE writer >= '0') THEN RETURN; END IF;
  IF :recomputed THEN RAISE SQLSTATE 'KS001' USING MESSAGE = 'a stored generated value would change'; END IF;
  PERFORM set_config('keyswap.writer', 'on', true);
  :planner;
  WITH removed AS (:delete RETURNING :ownSpelling AS spelling)
  SELECT count(*), (SELECT jsonb_object_agg(key, value) FROM removed, jsonb_each(spelling)) INTO keyswap_removed, keyswap_own FROM removed;
  SET LOCAL enable_nestloop = on;
  SET LOCAL enable_seqscan = off;
  :insert;
  GET DIAGNOSTICS keyswap_added = ROW_COUNT;
  -- Each entry says whether it added a row or took one away, unless an earlier release wrote it.
  WITH taken AS (DELETE FROM :log WHERE writer >= '0' RETURNING change)
  SELECT CASE WHEN count(change) = count(*) THEN sum(change) END INTO keyswap_expected FROM taken;
  IF :accounted AND keyswap_added - keyswap_removed <> keyswap_expected THEN
    RAISE SQLSTATE 'KS002' USING MESSAGE = format('the log of %s adds %s rows, and applying it added %s', :copy, keyswap_expected, keyswap_added - keyswap_removed);
  END IF;
END
