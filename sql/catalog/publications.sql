-- Each publication that covers one of the given tables: by name, by an ancestor, by schema or for all tables.
-- Column lists and row filters came with PostgreSQL 15: the one is read through JSON, and the reader fills in the other.
WITH given AS (SELECT unnest(?::oid[]) AS id),
covered AS (
  SELECT p.oid AS publication, member.relid FROM pg_publication p, pg_get_publication_tables(p.pubname) AS member
)
SELECT CASE WHEN NOT p.puballtables THEN r.oid END AS oid, p.pubname AS name, given.id AS "table", p.puballtables AS "allTables",
       p.puballtables AND NOT sent AS "leftOut",
       -- From PostgreSQL 19, a publication of all tables has a row for each that it leaves out.
       p.puballtables AND r.oid IS NOT NULL AS "listedAsException",
       p.pubupdate AS "publishesUpdates", p.pubdelete AS "publishesDeletes",
       pg_has_role(p.pubowner, 'USAGE') AS owned,
       ARRAY(SELECT a.attname FROM jsonb_array_elements_text(nullif(to_jsonb(r) -> 'prattrs', 'null')) AS number
             JOIN pg_attribute a ON a.attrelid = given.id AND a.attnum = number::int ORDER BY a.attnum) AS columns,
       /* row filter */ NULL::text AS filter
FROM given
CROSS JOIN pg_publication p
LEFT JOIN pg_publication_rel r ON r.prpubid = p.oid AND r.prrelid = given.id
CROSS JOIN LATERAL (SELECT EXISTS (
  SELECT FROM covered
  WHERE covered.publication = p.oid
    AND (covered.relid = given.id OR covered.relid IN (SELECT relid FROM pg_partition_ancestors(given.id))))) AS s (sent)
WHERE r.oid IS NOT NULL OR sent OR p.puballtables
ORDER BY p.pubname, given.id::regclass::text COLLATE "C"
