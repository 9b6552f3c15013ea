-- The lowest and highest values that ANALYZE saw in the given integer columns. Partitions count too, since autovacuum
-- never analyzes their root.
WITH wanted AS MATERIALIZED (
  SELECT id, nspname, relname, substr(id, strpos(id, '.') + 1)::name AS attname
  FROM unnest(?::text[]) AS id
  JOIN pg_class c ON coalesce(pg_partition_root(c.oid)::oid, c.oid) = split_part(id, '.', 1)::oid
  JOIN pg_namespace n ON n.oid = relnamespace
), found AS MATERIALIZED (
  SELECT id, histogram_bounds::text AS histogram, most_common_vals::text AS common
  FROM wanted w JOIN pg_stats s ON (s.schemaname, s.tablename, s.attname) = (w.nspname, w.relname, w.attname)
)
SELECT id, min(value) AS lowest, max(value) AS highest
FROM found CROSS JOIN unnest(histogram::bigint[] || common::bigint[]) AS value
GROUP BY id
