package io.keyswap.execute;

import io.keyswap.command.Command;
import io.keyswap.command.Failures;
import io.keyswap.command.Monitor;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.finding.Findings;
import io.keyswap.model.Finding;
import io.keyswap.step.Ddl;
import io.keyswap.step.HelperSchema;
import io.keyswap.step.Scan;
import io.keyswap.step.Step;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Runs scans. */
public final class Scanner {
    public record Count(long total, long found) {}

    private Scanner() {}

    /** Counts only once it has found something, since the search can often use an index. */
    static Optional<Finding> find(Session session, Scan scan, UnaryOperator<String> rewrite) {
        List<String> examples = session.column(rewrite.apply(scan.examples()));
        if (examples.isEmpty()) {
            return Optional.empty();
        }
        Count count = session.row(Count.class, rewrite.apply(scan.count()));
        return Optional.of(scan.finding(count.total(), Math.max(count.found(), examples.size()), examples));
    }

    /** Checks the data of a migration that has not started. Its functions are made as temporary ones, and undone. */
    public static void precheck(
            Command command, Monitor monitor, List<Step> helpers, List<Scan> scans, Findings findings) {
        boolean refusedAlready =
                findings.list().stream().anyMatch(finding -> finding.severity() == Finding.Severity.REFUSAL);
        UnaryOperator<String> temporary =
                sql -> sql.replace(Sql.name(command.ledger().schema()) + ".\"id$", "pg_temp.\"id$");
        List<String> functions = helpers.stream()
                .flatMap(step -> ((Ddl) step).statements().stream())
                .filter(statement ->
                        !statement.equals(new HelperSchema(command.ledger().schema()).actAsOwner()))
                .map(temporary)
                .toList();
        Session session = command.session();
        Map<String, Boolean> settled = new HashMap<>();
        for (Scan scan : scans) {
            command.stop().check();
            String shortcut = scan.doneWhen();
            if (shortcut != null && settled.getOrDefault(shortcut, false)) {
                continue;
            }
            try {
                monitor.during(scan.description(), () -> {
                    if (shortcut == null || !settled.computeIfAbsent(shortcut, session::holds)) {
                        session.discarding(() -> {
                                    session.execute(functions);
                                    return find(session, scan, temporary);
                                })
                                .ifPresent(findings::add);
                    }
                });
            } catch (SqlFailure failure) {
                // A table that was refused may well be unreadable. Its reason is on the list.
                if (!refusedAlready || !failure.isAboutStatement()) {
                    throw Failures.explain(failure, scan.description(), command.stop());
                }
            }
        }
    }
}
