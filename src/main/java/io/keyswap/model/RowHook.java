package io.keyswap.model;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Does the work outside the database that a row's new value calls for, such as copying a stored file to its new name.
 *
 * <p>Every call may be repeated after a crash, and a row then has the same new value. No row is locked during a call.
 * Each method answers with one result for each row, in order. An exception fails the command, and loses nothing.
 */
public interface RowHook {
    /**
     * One row. Values are text, as PostgreSQL writes them.
     *
     * @param oldValue the old key; for a public id, the primary key
     * @param columns those of {@link #columns()}, as they were before the hook changed them
     */
    record Row(String oldValue, String newValue, Map<String, @Nullable String> columns) {}

    /**
     * How one row went.
     *
     * @param columns values that {@link #prepare} wants committed with the row
     * @param error why the row failed, or null
     */
    record Result(
            Map<String, @Nullable String> columns, @Nullable String error) {
        public static final Result DONE = set(Map.of());

        public static Result set(Map<String, @Nullable String> columns) {
            return new Result(columns, null);
        }

        public static Result failed(String error) {
            return new Result(Map.of(), error);
        }
    }

    /** The columns that the hook reads or sets, by their exact names. A row commits only while they are unchanged. */
    default List<String> columns() {
        return List.of();
    }

    /** Makes and verifies the new objects, and leaves the old ones alone. */
    List<Result> prepare(List<Row> batch) throws Exception;

    /** Removes the old objects. It is called only after every row has been committed. */
    default List<Result> cleanUp(List<Row> batch) throws Exception {
        return Collections.nCopies(batch.size(), Result.DONE);
    }

    /** Removes the new objects of rows that were deleted, or got another value, before they could be committed. */
    default List<Result> discard(List<Row> batch) throws Exception {
        return Collections.nCopies(batch.size(), Result.DONE);
    }
}
