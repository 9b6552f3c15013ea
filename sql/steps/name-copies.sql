DECLARE
  pending text[];
  step text;
BEGIN
  WITH RECURSIVE wanted (referring, referenced, name) AS (
    VALUES :names
  ), copy AS (
    SELECT oid, conrelid, confrelid, conname FROM pg_constraint WHERE conrelid = :table AND conname = :constraint
    UNION ALL
    SELECT k.oid, k.conrelid, k.confrelid, k.conname FROM pg_constraint k JOIN copy ON k.conparentid = copy.oid
  ), misnamed AS (
    SELECT copy.*, wanted.* FROM copy JOIN wanted ON (referring, referenced) = (conrelid, confrelid) WHERE conname <> name
  )
  -- By way of a third name, since two copies may have each other's.
  SELECT array_agg(format('ALTER TABLE %s RENAME CONSTRAINT %I TO %I', referring, conname, 'keyswap ' || oid))
      || array_agg(format('ALTER TABLE %s RENAME CONSTRAINT %I TO %I', referring, 'keyswap ' || oid, name))
  INTO pending FROM misnamed;
  FOREACH step IN ARRAY coalesce(pending, '{}') LOOP
    EXECUTE step;
  END LOOP;
EXCEPTION WHEN duplicate_object OR unique_violation THEN
  NULL; -- Another key's copy has the name. PostgreSQL's own choice will do.
END
