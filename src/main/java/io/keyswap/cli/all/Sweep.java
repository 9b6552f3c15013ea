package io.keyswap.cli.all;

import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.Database;
import io.keyswap.cli.output.RunbookReport;
import io.keyswap.cli.output.StatusText;
import io.keyswap.cli.output.Text;
import io.keyswap.db.ShellWord;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Selection;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.KeyResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Does one thing for each migration in turn, and reports them together. */
public final class Sweep {
    private final Database database;
    private final CommonOptions common;
    private final Selection selection;
    private volatile boolean stopped;

    public Sweep(Database database, CommonOptions common, Selection selection) {
        this.database = database;
        this.common = common;
        this.selection = selection;
        common.terminal().interruption().onStop(() -> stopped = true);
    }

    public Database database() {
        return database;
    }

    public List<Status> underWay() {
        return database.keyswap().underWay(selection);
    }

    /** Goes on past a migration that is refused or busy. After a failure the others would likely fail too. */
    public <S, T> List<KeyResult<T>> each(List<S> subjects, Function<S, String> table, Function<S, T> action) {
        List<KeyResult<T>> rows = new ArrayList<>();
        boolean failed = false;
        for (S subject : subjects) {
            KeyResult<T> row =
                    failed ? skipped(table.apply(subject)) : attempt(table.apply(subject), () -> action.apply(subject));
            failed |= row.error() != null && row.error().kind() == KeyswapException.Kind.FAILED;
            rows.add(row);
        }
        return rows;
    }

    public <T> KeyResult<T> attempt(String table, Supplier<T> action) {
        try {
            return stopped ? skipped(table) : new KeyResult<>("", table, database.commands(), action.get(), null, null);
        } catch (KeyswapException error) {
            return new KeyResult<>(
                    "", table, database.commands(), null, database.commands().adapt(error), null);
        }
    }

    /** Ends the command before it has changed anything, unless it can work on every migration. */
    public void requireAll(List<Status> statuses, String verb, Predicate<State> possible) {
        List<Status> others = statuses.stream()
                .filter(status -> !possible.test(status.state()))
                .toList();
        if (!others.isEmpty()) {
            throw KeyswapException.refused("Refused: " + verb + " is not possible for " + others.size() + " of "
                    + Text.count(statuses.size(), "migration") + ".\n"
                    + others.stream()
                            .map(status -> "  " + status.table() + " is " + status.state() + ".\n")
                            .collect(Collectors.joining())
                    + "Nothing was changed. Run keyswap status for the next step"
                    + (others.size() == statuses.size()
                            ? ""
                            : ", or go on without them.\nNext: "
                                    + command(
                                            verb,
                                            flag -> true,
                                            others.stream()
                                                    .map(status -> status.keys().get(0))
                                                    .toList())));
        }
    }

    /** This command line again, with some of its flags and with more to exclude. */
    public String command(String verb, Predicate<String> wanted, List<String> excluded) {
        return "keyswap " + verb + common.flags(flag -> !flag.equals("--url") && wanted.test(flag))
                + excluded.stream()
                        .map(name -> " " + ShellWord.flag("--exclude", name))
                        .collect(Collectors.joining())
                + database.commands().url();
    }

    public int report(List<KeyResult<Outcome>> rows) {
        if (rows.isEmpty()) {
            return nothing("No migration is under way.");
        }
        List<Status> statuses = rows.stream()
                .map(KeyResult::result)
                .filter(Objects::nonNull)
                .map(Outcome::status)
                .filter(Objects::nonNull)
                .toList();
        String flags = common.flags(Set.of("--schema", "--exclude")::contains)
                + database.commands().url();
        return RunbookReport.outcomes(
                rows,
                common.output(),
                statuses.size() < rows.size() ? "" : StatusText.summary(database.views(statuses), flags));
    }

    public int nothingToWiden() {
        return nothing("No key, and no column that refers to one, is left to widen.");
    }

    private int nothing(String sentence) {
        return common.output().print(Map.of("results", List.of()), () -> sentence);
    }

    private <T> KeyResult<T> skipped(String table) {
        return new KeyResult<>("", table, database.commands(), null, null, "Not started.");
    }
}
