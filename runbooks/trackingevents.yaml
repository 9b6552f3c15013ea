# yaml-language-server: $schema=runbook.schema.json
#
# Text keys such as trk_0b9c6a52-... become uuid, here and in trackingeventdetails.
# The slow stages run at once. Cutover waits for: keyswap approve -f runbooks/trackingevents.yaml
keys:
  - table: trackingevents
    to: uuid
    strip-prefix: trk_

until: cutover
workers: 2
max-wal-rate: 50MB

gates:
  cutover:
    approve: true

hooks:
  after-cutover: echo "$KEYSWAP_TABLE in $PGDATABASE now has uuid keys"
  on-failure: echo "$KEYSWAP_ERROR" >&2

# A check that fails three times in a row in the first ten minutes causes a rollback.
health:
  for: 10m
  every: 10s
  failures: 3
  checks:
    - name: no queue behind locks
      sql: |
        SELECT count(*) < 20 FROM pg_locks
        WHERE NOT granted AND relation = 'trackingevents'::regclass
