package io.keyswap.layout;

import io.keyswap.catalog.Managed;
import io.keyswap.finding.Findings;
import io.keyswap.model.Throttle;
import io.keyswap.scope.Job;
import io.keyswap.step.Backfill;
import io.keyswap.step.Ddl;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** How steps reach the rows of a migration's tables. The defaults are for tables that hold their own rows. */
public interface Layout {
    static Layout of(Job job) {
        return of(job.catalog().managed());
    }

    static Layout of(Managed managed) {
        if (managed.cluster() != null) {
            return new Citus(managed);
        }
        return managed.tables().isEmpty() ? new Layout() {} : new Hypertables(managed);
    }

    /** Refuses what does not work here, and says what does. */
    default void inspect(Job job, Findings findings) {}

    /** Fails on a server from which the tables cannot be changed. */
    default void acceptConnection() {}

    /** Fails on limits that could not be kept. */
    default void accept(Throttle limits) {}

    /** Fails unless the steps can run from files, without keyswap. */
    default void acceptExport() {}

    /** Whether the rows are not in the tables themselves, so that a trigger or a copy has no table to work on. */
    default boolean isSharded() {
        return false;
    }

    /** All that is between BEGIN and COMMIT: how a step takes its locks, and then these statements. */
    default List<String> transaction(Ddl step, Duration lockTimeout, List<String> statements) {
        return Stream.concat(step.opening(lockTimeout).stream(), statements.stream())
                .toList();
    }

    /** A step that is not atomic, as it has to run here. */
    default Ddl concurrently(Ddl step) {
        return step;
    }

    /** What a plan shows of a step. */
    default List<String> sql(Step step, Duration lockTimeout) {
        if (!(step instanceof Ddl ddl)) {
            return step.sql(lockTimeout);
        }
        return ddl.atomic()
                ? Stream.of(List.of("BEGIN"), transaction(ddl, lockTimeout, ddl.statements()), List.of("COMMIT"))
                        .flatMap(List::stream)
                        .toList()
                : concurrently(ddl).statements();
    }

    /** The step that takes a backfill to the rows. */
    default Step reach(Job job, Backfill backfill) {
        return backfill;
    }

    /** The row guards' notes, given the name of their table. */
    default Notes notes(String table) {
        return new Notes(table);
    }

    /** Creates the helpers that only this layout needs. */
    default List<Step> install(Job job) {
        return List.of();
    }

    /** Runs before the side that is not kept is dropped. */
    default List<Step> beforeCleanup(Job job, Side kept) {
        return List.of();
    }

    /** Runs once the tables have no helper left. */
    default List<Step> afterCleanup(Job job) {
        return List.of();
    }
}
