# yaml-language-server: $schema=runbook.schema.json
#
# Every user gets a new uuid that sorts by the time of signing up, and every reference follows. The old key stays as
# legacy_id, for old URLs.
keys:
  - table: users
    to: uuid
    generate: uuid7
    time-from: created_at
    reference: audit_log.user_id
    keep-old-as: legacy_id

until: cutover

gates:
  cutover: approve
