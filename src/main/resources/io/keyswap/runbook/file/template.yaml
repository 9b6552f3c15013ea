# yaml-language-server: $schema=runbook.schema.json
#
# Review it with keyswap plan -f FILE, and run it with keyswap run -f FILE.
# The same command continues after any stop.

# The keys, in order. Each takes the names of the flags.
keys:
%s

# The last stage to run: prepare, backfill, index, verify, cutover or finalize.
until: verify

# How long the application may wait for one attempt at locks, how long to keep trying, and the backfill's pace.
%s

# The server. Without this, the PG* variables or --url name it. A password belongs in ~/.pgpass.
# url: postgres://owner@db.example.com/shop

# A gate holds back the start of a stage until all of its parts hold.
# gates:
#   cutover:
#     approve: true
#     window: {days: mon-thu, from: "02:00", to: "04:00", zone: UTC}
#     sql: NOT EXISTS (SELECT FROM pg_stat_activity WHERE application_name = 'nightly-report')

# Commands run in this file's folder, and get KEYSWAP_TABLE, KEYSWAP_HOOK and the PG* variables.
# hooks:
#   before-cutover: ./announce.sh "Cutting over $KEYSWAP_TABLE"
#   on-failure: ./page.sh "$KEYSWAP_ERROR"

# A check that fails in this time after cutover causes a rollback.
# health:
#   for: 15m
#   every: 10s
#   checks:
#     - name: the API answers
#       command: ./smoke-test.sh

# The same keys in several databases or tenant schemas. The canary goes first, and alone.
# databases: [shop_eu, shop_us]
# schemas: [tenant_a, tenant_b]
# canary: shop_eu/tenant_a
# concurrency: 2
