-- This role's scratch databases whose rehearsal was killed. A live one keeps a session that bears the database's name.
SELECT datname FROM pg_database d
WHERE datname ~ '^keyswap_rehearsal_[0-9a-f]{16}$' AND pg_get_userbyid(datdba) = current_user
  AND NOT EXISTS (SELECT FROM pg_stat_activity a
                  WHERE a.application_name = d.datname OR (a.datid = d.oid AND a.usesysid IS NOT NULL))
