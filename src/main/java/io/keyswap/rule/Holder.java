package io.keyswap.rule;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.step.Scan;

/**
 * A column that stores values of a type that is looked for, perhaps inside a domain, an array or a row.
 *
 * @param label says what is looked for
 * @param condition holds if the column's {@code value} has one that is in the way
 */
public record Holder(long table, String column, String label, String condition) {
    Scan scan(String description, Relation relation, Scan.Complaint complaint) {
        return scan(description, relation, Sql.name(column) + " AS value FROM ONLY " + relation.sql(), complaint);
    }

    /** @param selected follows SELECT, and gives {@code value} */
    Scan scan(String description, Relation relation, String selected, Scan.Complaint complaint) {
        return new Scan(
                description, null, relation, "(SELECT " + selected + ") t", "value", condition, complaint, null);
    }
}
