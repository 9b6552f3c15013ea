-- The schemas that hold a ledger, or that are free to take one. A ledger's owner is that of its tables.
SELECT n.nspname AS name, pg_get_userbyid(keeper) AS owner, history.oid IS NOT NULL AS "hasLedger",
       pg_has_role(keeper, 'USAGE') AND has_schema_privilege(n.oid, 'USAGE') AS usable,
       pg_has_role(session_user, keeper, CASE WHEN current_setting('server_version_num')::int < 160000 THEN 'MEMBER' ELSE 'SET' END)
         AS assumable,
       history.oid IS NULL AND EXISTS (
         SELECT FROM pg_class WHERE relnamespace = n.oid AND relkind IN ('r', 'p') AND relname !~ '^(export_)?id[$]') AS occupied,
       EXISTS (SELECT FROM pg_trigger t JOIN pg_proc p ON p.oid = t.tgfoid
               WHERE t.tgrelid = ?::oid AND p.pronamespace = n.oid AND p.proname LIKE 'id$%') AS "servesTable"
FROM pg_namespace n
LEFT JOIN pg_class history ON history.relnamespace = n.oid AND history.relname = 'ledger_history'
CROSS JOIN coalesce(history.relowner, n.nspowner) AS keeper
WHERE n.nspname ~ ?
ORDER BY n.nspname
