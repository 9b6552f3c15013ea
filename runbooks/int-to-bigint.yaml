# yaml-language-server: $schema=runbook.schema.json
#
# Two integer keys become bigint, with their sequences and foreign keys. They share the table order_items, which
# can be in one migration at a time, so each key is finalized before the next starts.
keys:
  - table: orders
    to: bigint
  - table: products
    to: bigint

until: finalize
max-wal-rate: 50MB

gates:
  cutover:
    window: {days: mon-thu, from: "22:00", to: "04:00", zone: Europe/Berlin}
    sql: NOT EXISTS (SELECT FROM pg_stat_activity WHERE application_name = 'nightly-report')
  # There is no way back after finalize.
  finalize: approve
