-- A few ids of each kind in a sample of pages, and the kinds that the statistics know.
(SELECT json_build_array(kind, id) FROM (
   SELECT kind, id, row_number() OVER (PARTITION BY kind ORDER BY hashtext(id)) AS number
   FROM (SELECT DISTINCT left(kind::text, 200), left(id::text, 200) FROM (:pages) sample (kind, id)) pairs (kind, id)
   WHERE kind IS NOT NULL) numbered
 WHERE number <= :values)
UNION ALL
SELECT json_build_array(unnest(most_common_vals::text::text[]), NULL) FROM pg_stats WHERE :statistics
