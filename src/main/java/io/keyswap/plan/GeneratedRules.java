package io.keyswap.plan;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Server;
import io.keyswap.conversion.Format;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.model.KeyswapException;
import java.util.Locale;

/** What a generated key needs of the schema. */
record GeneratedRules(Job job, Generated generated) {
    /** Above this share of the format's values in use, the application will see collisions. */
    private static final double CROWDED = 1e-6;

    void inspect(Side to, Findings findings) {
        if (to == Side.OLD) {
            return;
        }
        Relation table = job.keyTable();
        String key = job.describe(generated.key());
        if (table.primaryKey().size() != 1
                || !table.parents().isEmpty()
                || job.catalog().family(table).size() > 1) {
            findings.refuse(
                    "generated-key",
                    key,
                    key + " does not identify a row by itself, so a referring value may have several new keys.",
                    "--generate needs a primary key of one column, on a table without partitions or inheritance."
                            + " Add a public id with --add-column, or compute the key with --using.");
        }
        inspectOldKeys(key, findings);
        inspectFormat(key, findings);
        for (Twin twin : job.twins()) {
            Column column = job.columnOf(twin);
            if (!job.isKey(twin)
                    && !job.isPolymorphic(twin)
                    && (column.defaultExpression() != null || column.isIdentity())) {
                findings.refuse(
                        "default",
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
                    "default",
                    key,
                    key + " has no default, so rows inserted after cutover would have no old key for a rollback.",
                    "Give it a default.");
        } else {
            findings.warn(
                    "old-keys",
                    key,
                    key + " has no default, so rows inserted after cutover get a made-up old key: a negative number,"
                            + " or random text. They keep it after a rollback.",
                    "Give the column a default first if you want other values.");
        }
    }

    private void inspectFormat(String key, Findings findings) {
        Format format = generated.format();
        String written = job.spec().generate().orElseThrow();
        String type = job.scope().newType();
        boolean fits = format.type().equals("uuid")
                ? type.equals("uuid")
                : TextToUuid.isText(type) && Statements.length(type) >= format.length();
        if (!fits) {
            throw KeyswapException.usage("--generate " + written + " makes values that " + type
                    + " cannot hold. Use --to " + format.type() + ".");
        }
        Server server = job.catalog().server();
        if (format.extension().isPresent() && server.uuidOsspSchema() == null && !server.uuidOsspAvailable()) {
            findings.refuse(
                    "extension",
                    key,
                    "uuid5 needs SHA-1 from the extension uuid-ossp, which this server does not offer to this role.",
                    "Have it installed, or use uuid4 or uuid7.");
        }
        double share = job.keyTable().rows() / Math.pow(2, format.bits());
        if (generated.mayCollide() && share > CROWDED) {
            findings.warn(
                    "short-format",
                    key,
                    String.format(
                            Locale.ROOT,
                            "%s is too short for %,d rows: about one new key in %,.0f will collide. Collisions are"
                                    + " retried %d times until finalize, and fail the INSERT after it.",
                            written,
                            job.keyTable().rows(),
                            Math.max(1, 1 / share),
                            Generated.MAX_TRIES),
                    "Use a longer format.");
        }
    }
}
