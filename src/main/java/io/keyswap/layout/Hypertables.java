package io.keyswap.layout;

import io.keyswap.catalog.Managed;
import io.keyswap.catalog.Relation;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;

/** TimescaleDB keeps a hypertable's rows in chunks, which take no DDL of their own and may be compressed. */
record Hypertables(Managed managed) implements Layout {
    @Override
    public void inspect(Job job, Findings findings) {
        job.roots().stream()
                .filter(table -> managed.find(table.oid()).isPresent())
                .forEach(table -> refuse(table, findings));
        if (job.twins().isEmpty() && managed.find(job.keyTable().oid()).isPresent()) {
            refuse(job.keyTable(), findings);
        }
    }

    private static void refuse(Relation table, Findings findings) {
        findings.refuse(
                Code.TABLE,
                table.sql(),
                table.sql() + " is a hypertable of TimescaleDB, whose chunks keyswap cannot migrate.",
                "Create a hypertable with the new type and move the rows there, or drop the foreign key that leads to it.");
    }
}
