-- What a table has that its CREATE TABLE and ADD PRIMARY KEY did not give it. The keyword is one of the statement that would.
WITH made AS (
  SELECT c.*, acldefault('r', relowner) || ARRAY(
    SELECT unnest(defaclacl) FROM pg_default_acl
    WHERE pg_get_userbyid(defaclrole) = current_user AND defaclobjtype = 'r' AND defaclnamespace IN (0, relnamespace)) AS usual
  FROM pg_class c WHERE oid = to_regclass(:table))
SELECT 'rename' AS keyword, 'renames or moves the table' AS deed WHERE NOT EXISTS (TABLE made)
UNION
SELECT split_part((pg_identify_object(classid, objid, 0)).type, ' ', 1), 'adds ' || pg_describe_object(classid, objid, 0)
FROM made, pg_depend d
WHERE refclassid = 'pg_class'::regclass AND refobjid = made.oid AND deptype <> 'i' AND NOT EXISTS (
        SELECT FROM pg_constraint k WHERE classid = k.tableoid AND objid = k.oid AND conrelid = made.oid AND contype IN ('p', 'n'))
   -- The age tells this transaction's work from a publication that was there.
   OR classid = to_regclass('pg_publication_namespace') AND refclassid = 'pg_namespace'::regclass AND refobjid = relnamespace AND age(d.xmin) <= 0
UNION
SELECT 'add', format('adds the column %I', attname) FROM made JOIN pg_attribute ON attrelid = oid WHERE attnum > :columns AND NOT attisdropped
UNION
SELECT 'security', 'turns row security on' FROM made WHERE relrowsecurity
UNION
SELECT 'force', 'forces row security on the owner' FROM made WHERE relforcerowsecurity
UNION
SELECT 'owner', format('gives the table to %s', relowner::regrole) FROM made
WHERE pg_get_userbyid(relowner) <> current_user AND relowner <> :owner::regrole
UNION
SELECT 'revoke', format('revokes %s from the owner', privilege) FROM made, unnest('{SELECT, INSERT, UPDATE, DELETE}'::text[]) AS privilege
WHERE NOT has_table_privilege(relowner, oid, privilege)
UNION
SELECT 'grant', format('grants privileges to %s', CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
FROM made, aclexplode(nullif(relacl, '{}')) AS given
WHERE grantee <> relowner AND (grantee, privilege_type) NOT IN (SELECT grantee, privilege_type FROM aclexplode(usual))
ORDER BY deed
