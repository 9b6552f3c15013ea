-- A column may be given a type that has no hash. Its table is then copied again, with another index.
BEGIN
  RETURN pg_catalog.hash_record_extended($1, $2);
EXCEPTION WHEN undefined_function THEN
  RETURN 0;
END
