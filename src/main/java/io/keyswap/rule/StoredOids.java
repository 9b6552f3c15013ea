package io.keyswap.rule;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Sequence;
import io.keyswap.finding.Code;
import io.keyswap.model.Finding;
import io.keyswap.scope.Job;
import io.keyswap.step.Scan;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Values that name a table by its OID. After a swap of copies they name the table that is no longer live. */
public final class StoredOids {
    private StoredOids() {}

    /** The relations whose names get another OID. */
    public static List<Long> replaced(Job job) {
        return Stream.of(
                        job.tables().stream().map(Relation::oid),
                        job.tables().stream()
                                .flatMap(table -> job.catalog().indexesOn(table).stream())
                                .map(Index::oid),
                        job.catalog().sequences().stream()
                                .filter(Sequence::identity)
                                .map(Sequence::oid))
                .flatMap(oids -> oids)
                .toList();
    }

    /** A plain {@code oid} is mostly in a log of what happened, where the earlier OID does no harm. */
    public static boolean isPlain(Holder holder) {
        return holder.label().equals("oid");
    }

    public static List<Scan> scans(Holder holder, Relation table) {
        Column column = table.column(holder.column());
        String name = table.describe(column.name());
        List<Scan> scans = new ArrayList<>();
        if (!table.isPartitioned()) {
            scans.add(holder.scan("Look for OIDs in " + name, table, complaint(holder, name)));
        }
        String constant = column.defaultExpression();
        // Any other default is computed for each row, and may have side effects.
        if (constant != null && !column.generated() && constant.matches("(?s)\\(*('|ARRAY\\[').*")) {
            String subject = "the default of " + name;
            scans.add(holder.scan(
                    "Look for OIDs in " + subject,
                    table,
                    "(" + constant + ")::" + column.baseType() + " AS value",
                    complaint(holder, subject)));
        }
        return scans;
    }

    private static Scan.Complaint complaint(Holder holder, String subject) {
        return new Scan.Complaint(
                isPlain(holder) ? Finding.Severity.WARNING : Finding.Severity.HAZARD,
                Code.STORED_OID,
                subject,
                "hold the OID of a table that is copied, or of a part of it, and after a swap would name the table that is not live",
                "Store the name as text, or set these values again after each cutover and rollback."
                        + " With --strategy columns the OIDs stay.");
    }
}
