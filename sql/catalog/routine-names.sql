-- What decides the meaning of a call, and of a name: that of a given relation, or one of the given words.
SELECT '[]'::json AS functions,
       (SELECT json_object_agg(source, targets) FROM (
          SELECT castsource::regtype::text AS source, array_agg(casttarget::regtype::text) AS targets
          FROM pg_cast WHERE castcontext = 'i' GROUP BY castsource) casts) AS "implicitCasts",
       (SELECT coalesce(json_object_agg(oid::regtype::text, typbasetype::regtype::text), '{}')
        FROM pg_type WHERE typtype = 'd') AS domains,
       (SELECT coalesce(json_object_agg(relname, ARRAY(
                 SELECT nspname FROM pg_class other JOIN pg_namespace n ON n.oid = other.relnamespace
                 WHERE other.relname = given.relname AND other.relpersistence <> 't')), '{}')
        FROM (SELECT relname FROM pg_class WHERE oid = ANY (?::oid[])
              UNION
              SELECT relname FROM pg_class WHERE relkind NOT IN ('i', 'I') AND lower(relname) IN (SELECT unnest(?::text[]))) given) AS namesakes
