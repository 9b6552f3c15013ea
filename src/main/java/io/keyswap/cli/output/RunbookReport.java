package io.keyswap.cli.output;

import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.runbook.KeyResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints what a command did with each key and target of a runbook, and works out the one exit code. */
public final class RunbookReport<T> {
    /** A member of {@code results} in the JSON document. */
    record Result(
            @Nullable String target,
            String table,
            @Nullable Object result,
            Output.@Nullable Failure error,
            @Nullable String skipped) {}

    private final List<KeyResult<T>> rows;
    private final Function<T, Object> document;
    private final Function<T, Optional<KeyswapException>> fault;

    /**
     * @param document a result as the command prints it with {@code --json} for one table
     * @param fault the error that a result amounts to, such as a plan's refusal
     */
    public RunbookReport(
            List<KeyResult<T>> rows, Function<T, Object> document, Function<T, Optional<KeyswapException>> fault) {
        this.rows = rows;
        this.document = document;
        this.fault = fault;
    }

    public static <T> RunbookReport<T> of(List<KeyResult<T>> rows) {
        return new RunbookReport<>(rows, Objects::requireNonNull, result -> Optional.empty());
    }

    public static int outcomes(List<KeyResult<Outcome>> rows, Output output) {
        return outcomes(rows, output, "");
    }

    /** @param ending what follows the table, or empty */
    public static int outcomes(List<KeyResult<Outcome>> rows, Output output, String ending) {
        List<KeyResult<Outcome>> adapted = rows.stream()
                .map(row -> row.result() == null
                        ? row
                        : new KeyResult<>(
                                row.target(),
                                row.table(),
                                row.commands(),
                                row.commands().adapt(row.result()),
                                null,
                                null))
                .toList();
        return of(adapted)
                .printTable(
                        output,
                        outcome -> outcome.status() == null ? "" : StatusText.state(outcome.status()),
                        Outcome::message,
                        ending);
    }

    /** One line for each key and target. */
    public int printTable(Output output, Function<T, String> state, Function<T, String> remark) {
        return printTable(output, state, remark, "");
    }

    private int printTable(Output output, Function<T, String> state, Function<T, String> remark, String ending) {
        List<List<String>> lines = new ArrayList<>();
        for (KeyResult<T> row : rows) {
            T result = row.result();
            lines.add(
                    result == null
                            ? List.of(
                                    row.target(),
                                    row.table(),
                                    row.error() == null ? "skipped" : "error",
                                    firstLine(reason(row)))
                            : List.of(row.target(), row.table(), state.apply(result), firstLine(remark.apply(result))));
        }
        List<String> heading = List.of("TARGET", "TABLE", "STATE", "NOTE");
        List<Integer> used = IntStream.range(0, heading.size())
                .filter(column ->
                        lines.stream().anyMatch(line -> !line.get(column).isEmpty()))
                .boxed()
                .toList();
        UnaryOperator<List<String>> shown =
                cells -> used.stream().map(cells::get).toList();
        return print(
                output,
                () -> Text.table(shown.apply(heading), lines.stream().map(shown).toList())
                        + (ending.isEmpty() ? "" : "\n" + ending));
    }

    /** Each result in full, under a heading when there are several. */
    public int printSections(Output output, BiFunction<KeyResult<T>, T, String> text, String ending) {
        return print(output, () -> rows.stream()
                .map(row -> (rows.size() == 1 ? "" : "== " + name(row) + " ==\n\n")
                        + (row.result() == null ? firstLine(reason(row)) : text.apply(row, row.result())))
                .collect(Collectors.joining("\n\n", "", ending.isEmpty() ? "" : "\n\n" + ending)));
    }

    public Map<String, Object> document() {
        return Map.of("results", rows.stream().map(this::result).toList());
    }

    public int print(Output output, Supplier<String> text) {
        Map<String, Object> results = document();
        List<KeyResult<T>> failed =
                rows.stream().filter(row -> error(row).isPresent()).toList();
        if (failed.isEmpty()) {
            return rows.stream().allMatch(row -> row.skipped() == null)
                    ? output.print(results, text)
                    : output.fail(
                            results, text, KeyswapException.failed("Stopped. The same command continues from here."));
        }
        boolean loneError = rows.size() == 1 && rows.get(0).result() == null;
        return output.fail(results, loneError ? () -> "" : text, combined(failed));
    }

    /** Exit codes 2 and 3 promise that nothing was changed, so they stand only if no other row changed anything. */
    private KeyswapException combined(List<KeyResult<T>> failed) {
        String message = failed.stream()
                .map(row -> (rows.size() == 1 ? "" : name(row) + ": ")
                        + error(row).orElseThrow().getMessage())
                .collect(Collectors.joining("\n\n"));
        List<KeyswapException.Kind> kinds = failed.stream()
                .map(row -> error(row).orElseThrow().kind())
                .distinct()
                .toList();
        boolean changed = rows.stream().anyMatch(row -> row.result() instanceof Outcome outcome && outcome.changed());
        return switch (kinds.size() == 1 ? kinds.get(0) : KeyswapException.Kind.FAILED) {
            case FAILED -> KeyswapException.failed(message);
            case BUSY -> KeyswapException.busy(message);
            case USAGE -> changed ? KeyswapException.failed(message) : KeyswapException.usage(message);
            case REFUSED -> changed ? KeyswapException.failed(message) : KeyswapException.refused(message);
        };
    }

    private Result result(KeyResult<T> row) {
        return new Result(
                row.target().isEmpty() ? null : row.target(),
                row.table(),
                row.result() == null ? null : document.apply(row.result()),
                error(row).map(Output.Failure::of).orElse(null),
                row.skipped());
    }

    private Optional<KeyswapException> error(KeyResult<T> row) {
        return row.result() == null ? Optional.ofNullable(row.error()) : fault.apply(row.result());
    }

    private static String reason(KeyResult<?> row) {
        return row.error() == null
                ? String.valueOf(row.skipped())
                : Output.Failure.of(row.error()).message();
    }

    private static String name(KeyResult<?> row) {
        return Text.oneLine(row.target().isEmpty() ? row.table() : "[" + row.target() + "] " + row.table());
    }

    private static String firstLine(String text) {
        return text.lines().findFirst().orElse("");
    }
}
