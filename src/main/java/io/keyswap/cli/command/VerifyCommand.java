package io.keyswap.cli.command;

import io.keyswap.cli.all.Sweep;
import io.keyswap.cli.option.AllOptions;
import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.JsonFormat;
import io.keyswap.cli.output.RunbookReport;
import io.keyswap.cli.output.Text;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Selection;
import io.keyswap.model.Settings;
import io.keyswap.model.Status;
import io.keyswap.model.Verification;
import io.keyswap.runbook.KeyResult;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "verify",
        description = "Compare the old and new columns in every row. Exits 1 if any differ.",
        footer = "  keyswap verify orders")
public final class VerifyCommand implements Callable<Integer> {
    @Mixin
    private final TableOrRunbook.One subject = new TableOrRunbook.One();

    @Mixin
    private final AllOptions all = new AllOptions();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        Optional<Selection> selection = all.selection(subject);
        if (selection.isPresent()) {
            return common.withDatabase(Settings.defaults(), database -> {
                Sweep sweep = new Sweep(database, common, selection.get());
                List<Status> underWay = sweep.underWay();
                return underWay.isEmpty()
                        ? sweep.report(List.of())
                        : print(sweep.each(underWay, Status::table, status -> database.keyswap()
                                .verify(status.table())));
            });
        }
        if (subject.hasRunbook()) {
            return print(
                    subject.runner(common, settings -> settings).each((keyswap, key) -> keyswap.verify(key.table())));
        }
        String table = subject.table();
        Verification result = common.withKeyswap(Settings.defaults(), keyswap -> keyswap.verify(table));
        return common.output().print(document(result), () -> text(result), difference(result));
    }

    private int print(List<KeyResult<Verification>> rows) {
        return new RunbookReport<>(rows, VerifyCommand::document, VerifyCommand::difference)
                .printSections(common.output(), (row, result) -> text(result), "");
    }

    private static Object document(Verification result) {
        return JsonFormat.with(result, "inStep", result.inStep());
    }

    private static String text(Verification result) {
        if (result.columns().isEmpty()) {
            return "The migration of " + result.table() + " is " + result.state() + ", and has no columns to compare.";
        }
        return Text.table(
                        List.of("TABLE", "COLUMN", "ROWS", "DIFFERENT", "EXAMPLES"),
                        result.columns().stream()
                                .map(column -> List.of(
                                        column.table(),
                                        column.column(),
                                        Text.number(column.rows()),
                                        Text.number(column.different()),
                                        String.join(", ", column.examples())))
                                .toList())
                + (result.inStep() ? "\nEvery row is in step." : "");
    }

    private static Optional<KeyswapException> difference(Verification result) {
        if (result.inStep()) {
            return Optional.empty();
        }
        long different = result.columns().stream()
                .mapToLong(Verification.Column::different)
                .sum();
        return Optional.of(
                KeyswapException.failed(
                        "Not in step: the old and new columns differ in " + Text.count(different, "value")
                                + ". The migration of " + result.table() + " is " + result.state() + ".\n"
                                + (result.state().isNewKeyLive()
                                        ? "Look at these rows before a rollback: the old type may be unable to hold their keys."
                                        : "Repeat the run command: it fills the rows that are missing, or names those that it cannot.")));
    }
}
