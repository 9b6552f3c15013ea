package io.keyswap.strategy.column.sync;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.Optional;

/** What a generated key needs of the schema. */
record GeneratedRules(Job job, GeneratedKeys generated) {
    void inspect(Side to, Findings findings) {
        if (to == Side.OLD) {
            return;
        }
        Relation table = job.keyTable();
        String key = job.describe(generated.key());
        if (table.primaryKey().size() != 1 || job.catalog().hasParentOrChild(table)) {
            findings.refuse(
                    Code.GENERATED_KEY,
                    key,
                    key + " does not identify a row by itself, so a referring value may have several new keys.",
                    "--generate needs a primary key of one column, on a table without partitions or inheritance."
                            + " Add a public id with --add-column, or compute the key with --using.");
        }
        inspectOldKeys(key, findings);
        generated.drawing().inspect(findings);
        for (Twin twin : job.twins()) {
            Column column = job.columnOf(twin);
            if (job.mayHaveOrphans(twin)) {
                findings.warnOfSlowRollback(
                        job.describe(twin),
                        "compare " + job.describe(twin) + ", which no foreign key covers, with the key");
            }
            if (!job.isKey(twin)
                    && !job.isPolymorphic(twin)
                    && (column.defaultExpression() != null || column.isIdentity())
                    && generated
                            .defaultFor(twin, to, Optional.ofNullable(column.defaultExpression()))
                            .isEmpty()) {
                findings.refuse(
                        Code.DEFAULT,
                        job.describe(twin),
                        job.describe(twin) + " has a default, which names a row by its old key.",
                        "Drop the default, and set one with the new key after cutover.");
            }
        }
    }

    private void inspectOldKeys(String key, Findings findings) {
        Column old = generated.oldColumn();
        if (old.isIdentity() || old.defaultExpression() != null) {
            return;
        }
        if (generated.madeUpOldKey().isEmpty()) {
            findings.refuse(
                    Code.DEFAULT,
                    key,
                    key + " has no default, so rows inserted after cutover would have no old key for a rollback.",
                    "Give it a default.");
        } else {
            findings.warn(
                    Code.OLD_KEYS,
                    key,
                    key + " has no default, so rows inserted after cutover get a made-up old key: a negative number,"
                            + " or random text. They keep it after a rollback.",
                    "Give the column a default first if you want other values.");
        }
    }
}
