# yaml-language-server: $schema=runbook.schema.json
#
# The same key in every tenant's schema. The canary goes through cutover and its health checks before any other starts.
# keyswap status -f runbooks/tenants.yaml shows them all.
keys:
  - table: tickets
    to: bigint

until: cutover

schemas: [acme, globex, internal]
canary: internal
concurrency: 2

health:
  for: 5m
  checks:
    # Names in a check are looked up in the tenant's schema first.
    - name: the newest ticket can be read
      sql: EXISTS (SELECT FROM tickets WHERE id = (SELECT max(id) FROM tickets))
