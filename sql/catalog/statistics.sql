SELECT s.oid, s.stxrelid AS "table", n.nspname AS schema, s.stxname AS name,
       left(substr(pg_get_statisticsobjdef(s.oid), length(format('CREATE STATISTICS %I.%I ', n.nspname, s.stxname)) + 1),
            -length(' FROM ' || s.stxrelid::regclass::text)) AS definition,
       coalesce(s.stxstattarget, -1) AS target,
       s.stxowner::regrole::text AS owner,
       pg_has_role(s.stxowner, 'USAGE') AS owned,
       obj_description(s.oid, 'pg_statistic_ext') AS comment
FROM pg_statistic_ext s JOIN pg_namespace n ON n.oid = s.stxnamespace
WHERE s.stxrelid = ANY (?::oid[])
ORDER BY n.nspname, s.stxname
