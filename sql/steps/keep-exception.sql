-- Adds tables to the EXCEPT list of a publication, which PostgreSQL can only replace as a whole.
BEGIN
  EXECUTE (
    SELECT format('ALTER PUBLICATION %I SET ALL TABLES EXCEPT (TABLE %s)%s', pubname,
                  (SELECT string_agg('ONLY ' || relation::text, ', ') FROM (
                     SELECT prrelid::regclass FROM pg_publication_rel WHERE prpubid = p.oid
                     UNION SELECT unnest(:tables::regclass[])) listed (relation)),
                  CASE WHEN puballsequences THEN ', ALL SEQUENCES' END)
    FROM pg_publication p WHERE pubname = :publication);
END
