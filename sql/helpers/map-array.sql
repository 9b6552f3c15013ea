DECLARE
  flat :element[] := ARRAY(
    SELECT CASE WHEN :fits THEN CAST(key AS :element) END
    FROM (SELECT :value AS key, given.place FROM unnest($1) WITH ORDINALITY AS given (value, place) OFFSET 0) converted
    ORDER BY place);
  shaped :element[];
BEGIN
  IF $1 IS NULL OR (SELECT count(key) FROM unnest(flat) key) < (SELECT count(key) FROM unnest($1) key) THEN RETURN NULL; END IF;
  IF array_dims(flat) IS NOT DISTINCT FROM array_dims($1) THEN RETURN flat; END IF;
  SELECT array_fill(flat[1], array_agg(array_length($1, n) ORDER BY n), array_agg(array_lower($1, n) ORDER BY n)) INTO shaped
  FROM generate_series(1, array_ndims($1)) n;
  -- A slice takes the elements in their order, whatever the dimensions of their array.
  shaped[:] := flat;
  RETURN shaped;
END
