# yaml-language-server: $schema=runbook.schema.json
#
# Invoice numbers such as INV-1042 become the bigint 1042, by expressions of your own. In each, id is the key column.
# run stops at READY; keyswap cutover -f runbooks/expression.yaml goes on from there.
keys:
  - table: invoices
    to: bigint
    using: substr(id, 5)::bigint
    reverse: |
      'INV-' || id
    default: nextval('invoice_numbers')
