DECLARE
  changed text;
BEGIN
  SELECT string_agg(key, E'\n' ORDER BY key) INTO changed
  FROM jsonb_each_text(expected) was FULL JOIN jsonb_each_text(:facts()) now USING (key)
  -- A trigger is muted for as long as the backfill runs.
  WHERE was.value IS DISTINCT FROM now.value AND strpos(coalesce(now.value, ''), 'keyswap.backfill') = 0;
  IF changed IS NOT NULL THEN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'these files were exported for another schema',
      DETAIL = E'These objects are new, changed or gone:\n' || changed,
      HINT = 'Undo that change. Before cutover, you can instead run abort.sql and export again.';
  END IF;
END
