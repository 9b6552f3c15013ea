package io.keyswap.rehearsal;

import io.keyswap.Keyswap;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.rehearsal.RehearsalReport.Change;
import io.keyswap.rehearsal.RehearsalReport.Phase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes the copy there, back and there again, and compares it with the original at both ends. */
final class LifeCycle {
    /**
     * The copy at one moment.
     *
     * @param others without the columns that the migration is meant to change
     */
    record Snapshot(SchemaText schema, Contents all, Contents others) {}

    /** @param rowTime what backfill, index and verify took; null when a command failed */
    record Result(
            List<Phase> phases,
            List<String> problems,
            List<Change> changes,
            @Nullable Duration rowTime) {}

    private final Stopwatch stopwatch = new Stopwatch();
    private final List<Phase> phases = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();
    private final Keyswap keyswap;
    private final Spec spec;
    private final Listener listener;
    private final Cancellation cancellation;
    private String current = "";

    LifeCycle(Keyswap keyswap, Spec spec, Settings settings, Cancellation cancellation) {
        this.keyswap = keyswap.with(settings.listener(stopwatch));
        this.spec = spec;
        this.listener = settings.listener();
        this.cancellation = cancellation;
    }

    Result run(Snapshot original, Supplier<Snapshot> snapshot) {
        try {
            thereAndBack();
            Snapshot aborted = snapshot.get();
            original.schema()
                    .changesTo(aborted.schema())
                    .forEach(change -> problems.add("After abort, " + change.object() + " is not as it was:"
                            + lines("- ", change.removed()) + lines("+ ", change.added())));
            compare("abort", original.all(), aborted.all());

            Duration rowTime = forGood();
            Snapshot finalized = snapshot.get();
            compare("finalize", original.others(), finalized.others());
            return result(original.schema().changesTo(finalized.schema()), rowTime);
        } catch (KeyswapException failure) {
            cancellation.check();
            problems.add("On the copy, " + current + " failed: " + failure.getMessage());
            return result(List.of(), null);
        }
    }

    private void thereAndBack() {
        phase("run", () -> keyswap.run(spec, Stage.VERIFY));
        phase("cutover", () -> keyswap.cutover(spec.table()));
        verify("cutover");
        phase("rollback", () -> keyswap.rollback(spec.table()));
        verify("rollback");
        phase("abort", () -> keyswap.abort(spec.table()));
    }

    /** This second run is the one to measure, since the first has warmed the JVM. */
    private Duration forGood() {
        Duration rowTime = Duration.ZERO;
        for (Stage stage : List.of(Stage.PREPARE, Stage.BACKFILL, Stage.INDEX, Stage.VERIFY)) {
            Duration time = phase(stage.name().toLowerCase(Locale.ROOT), () -> keyswap.run(spec.scan(false), stage));
            rowTime = stage == Stage.PREPARE ? rowTime : rowTime.plus(time);
        }
        phase("cutover", () -> keyswap.cutover(spec.table()));
        phase(
                "finalize",
                () -> keyswap.finish(
                        spec.table(), new Finish(null, spec.oldSchema().isPresent())));
        return rowTime;
    }

    private Duration phase(String name, Supplier<Outcome> command) {
        current = name;
        String step = "Rehearse " + name;
        listener.stepStarted(step);
        stopwatch.take();
        Outcome outcome = cancellation.during(keyswap::cancel, command);
        Duration time = stopwatch.take();
        listener.stepFinished(step);
        phases.add(new Phase(name, time, outcome.lockHeldMillis()));
        return time;
    }

    private void verify(String after) {
        current = "verify";
        cancellation.during(keyswap::cancel, () -> keyswap.verify(spec.table())).columns().stream()
                .filter(column -> column.different() > 0)
                .forEach(column -> problems.add("After " + after + ", " + column.different() + " values of "
                        + column.table() + "." + column.column() + " are out of step:" + lines("", column.examples())));
    }

    private void compare(String after, Contents before, Contents now) {
        before.tablesThatDiffer(now)
                .forEach(table -> problems.add("After " + after + ", the rows of " + table + " are not as they were."));
    }

    private Result result(List<Change> changes, @Nullable Duration rowTime) {
        return new Result(List.copyOf(phases), List.copyOf(problems), changes, rowTime);
    }

    private static String lines(String mark, List<String> lines) {
        return String.join("", lines.stream().map(line -> "\n  " + mark + line).toList());
    }
}
