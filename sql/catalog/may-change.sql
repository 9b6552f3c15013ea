-- Holds unless the expression in "tree" gives one answer for a row for all time. Built-in immutable functions do, except
-- where they follow settings, collations, the rules of time zones or a configuration of text search.
tree::text ~ 'SQLVALUEFUNCTION|COERCEVIAIO|COERCETODOMAIN|:consttype 3734 ' OR EXISTS (
  SELECT FROM regexp_matches(tree::text, 'funcid (\d+)', 'g') AS called JOIN pg_proc p ON p.oid = called[1]::oid
  WHERE p.oid >= 16384 OR p.provolatile <> 'i' OR p.proname IN ('timezone', 'lower', 'upper', 'initcap', 'casefold'))
