-- One bar for all phases of a concurrent index build, each given about the share of the time that it takes.
SELECT phase, share.start + share.size * coalesce(CASE
         WHEN phase LIKE '%loading tuples%' THEN tuples_done::float / nullif(tuples_total, 0)
         WHEN phase LIKE '%scanning%' OR phase = 'building index' THEN least(1, blocks_done::float / nullif(blocks_total, 0))
       END, 0) AS fraction
FROM pg_stat_progress_create_index
JOIN LATERAL (
  SELECT start, size FROM (VALUES
    (1, 'building index: sorting%', 0.35, 0),
    (2, 'building index: loading%', 0.45, 0.25),
    (3, 'building index%', 0, 0.35),
    (4, 'waiting for writers before validation', 0.7, 0),
    (5, 'index validation: scanning index', 0.7, 0.08),
    (6, 'index validation: sorting%', 0.78, 0),
    (7, 'index validation%', 0.82, 0.17),
    (8, 'waiting for old snapshots', 0.99, 0),
    (9, '%', 0, 0)) known (rank, pattern, start, size)
  WHERE phase LIKE pattern ORDER BY rank LIMIT 1) share ON true
WHERE pid = ?::int
