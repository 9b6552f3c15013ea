BEGIN
  IF $1 IS NULL THEN RETURN NULL; END IF;
  RAISE data_exception USING MESSAGE = format('the value %s of %s does not convert', $1, $2);
END
