package io.keyswap.model;

import java.util.List;

/** The result of comparing live and shadow columns in every row. */
public record Verification(String table, State state, List<Column> columns) {
    /**
     * One pair of columns.
     *
     * @param different rows whose shadow is missing or wrong
     * @param examples live values of some of those rows
     */
    public record Column(String table, String column, long rows, long different, List<String> examples) {}

    public boolean inStep() {
        return columns.stream().allMatch(column -> column.different() == 0);
    }
}
