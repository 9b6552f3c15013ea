DECLARE
  left_behind text;
BEGIN
  SELECT string_agg(DISTINCT pg_describe_object(d.classid, d.objid, d.objsubid), ', ') INTO left_behind
  FROM (VALUES :retired) AS retired (relation, name, keeps_default)
  JOIN pg_attribute a ON a.attrelid = retired.relation AND a.attname = retired.name
  JOIN pg_depend d ON d.refclassid = 'pg_class'::regclass AND d.refobjid = a.attrelid AND d.refobjsubid = a.attnum
  CROSS JOIN LATERAL pg_identify_object_as_address(d.classid, d.objid, d.objsubid) object
  WHERE object.object_names[cardinality(object.object_names)] !~ :helper
    AND NOT (object.type IN ('rule', 'function') AND (object.object_names[1] = ANY (:schemas::text[]) OR object.object_names[1] ~ '^pg_temp'))
    AND NOT (retired.keeps_default AND object.type IN ('default value', 'sequence'));
  IF left_behind IS NOT NULL THEN
    RAISE dependent_objects_still_exist USING MESSAGE = 'the retired column would still be used by ' || left_behind;
  END IF;
END
