DECLARE
  needed boolean;
  examples text;
BEGIN
  EXECUTE :needed INTO needed;
  IF needed THEN
    EXECUTE :examples INTO examples;
  END IF;
  IF examples IS NOT NULL THEN
    RAISE :level USING MESSAGE = :message, DETAIL = examples, HINT = :advice;
  END IF;
END
