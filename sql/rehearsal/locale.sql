-- The clauses of CREATE DATABASE that give this database's encoding and collation. The columns differ by version.
SELECT format('ENCODING %L', pg_encoding_to_char(encoding)) AS encoding,
       format('LC_COLLATE %L LC_CTYPE %L', datcollate, datctype)
         || CASE facts ->> 'datlocprovider'
              WHEN 'i' THEN format(' LOCALE_PROVIDER icu ICU_LOCALE %L', coalesce(facts ->> 'datlocale', facts ->> 'daticulocale'))
              WHEN 'b' THEN format(' LOCALE_PROVIDER builtin BUILTIN_LOCALE %L', facts ->> 'datlocale')
              ELSE '' END AS collation,
       current_setting('search_path') AS "searchPath"
FROM pg_database d CROSS JOIN to_jsonb(d) AS facts
WHERE datname = current_database()
