package io.keyswap.model;

import java.util.List;

/**
 * A part of a database. Names are written as in SQL.
 *
 * @param schemas those whose keys are taken, or empty for all. The columns that refer to them follow from any schema.
 * @param excluded each a table or TABLE.COLUMN that stays as it is, and with it every key that it holds
 */
public record Selection(List<String> schemas, List<String> excluded) {
    public static final Selection ALL = new Selection(List.of(), List.of());

    public Selection {
        schemas = List.copyOf(schemas);
        excluded = List.copyOf(excluded);
    }
}
