package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.command.Failures;
import io.keyswap.command.Monitor;
import io.keyswap.db.Session;
import io.keyswap.execute.Scanner;
import io.keyswap.ledger.Migration;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.State;
import io.keyswap.model.Verification;
import io.keyswap.step.Scan;
import io.keyswap.strategy.StrategyPlan;
import io.keyswap.survey.Depth;
import io.keyswap.survey.StoredScope;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The command verify. */
public final class Verify {
    private Verify() {}

    public static Verification run(Command command, String table) {
        Migration migration = command.requireMigration(table);
        List<Verification.Column> columns = new ArrayList<>();
        if (!migration.state().isEnded()) {
            Failures.requireBothKeys(migration, State.PREPARED);
            if (Strategies.of(migration.spec()).needsUpgrade(command, migration)) {
                OpenMigration.on(command, table, open -> {
                    open.stages().upgrade();
                    return open.outcome("", true);
                });
            }
            List<StrategyPlan.Comparison> comparisons = Strategies.of(migration.spec())
                    .plan(command, new StoredScope(command.ledger(), migration).scope(), Depth.NEXT_SWAP)
                    .comparisons()
                    .orElseThrow(() -> KeyswapException.failed(
                            "A column or table that holds the key is new or was altered, and has no shadow column or copy yet. Run keyswap "
                                    + NextCommand.runWords(command, migration)));
            // A comparison reads whole tables, and the statistics of a log say nothing about its size.
            command.session().set(Map.of("enable_nestloop", "off"));
            try (Monitor monitor = new Monitor(command)) {
                for (StrategyPlan.Comparison comparison : comparisons) {
                    command.stop().check();
                    monitor.during(
                            comparison.scan().description(), () -> columns.add(compare(command.session(), comparison)));
                }
            }
        }
        return new Verification(migration.tableName(), migration.state(), columns);
    }

    private static Verification.Column compare(Session session, StrategyPlan.Comparison comparison) {
        Scan scan = comparison.scan();
        Scanner.Count count = session.row(Scanner.Count.class, scan.count());
        List<String> examples = count.found() == 0 ? List.of() : session.column(scan.examples());
        if (count.found() > 0 && !session.holds("pg_is_in_recovery()")) {
            session.execute(comparison.ifDifferent());
        }
        return new Verification.Column(
                scan.relation().sql(), comparison.column(), count.total(), count.found(), examples);
    }
}
