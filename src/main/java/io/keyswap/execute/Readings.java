package io.keyswap.execute;

import io.keyswap.catalog.ColumnName;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.Member;
import io.keyswap.ledger.Migration;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.State;
import io.keyswap.model.Verification;
import io.keyswap.plan.Job;
import io.keyswap.plan.Planner;
import io.keyswap.plan.PublicId;
import io.keyswap.plan.Scan;
import io.keyswap.plan.Side;
import io.keyswap.plan.Twin;
import java.io.IOException;
import java.io.OutputStream;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.postgresql.PGConnection;

/** The commands that read a migration's rows and change nothing. */
public record Readings(Command command) {
    public Verification verify(String table) {
        Migration migration = command.requireMigration(table);
        if (migration.state().isEnded()) {
            return new Verification(migration.tableName(), migration.state(), List.of());
        }
        requirePairs(migration, State.PREPARED);
        Session session = command.session();
        if (migration.spec().addColumn().isPresent()) {
            PublicId id = PublicIds.plan(command, migration);
            return new Verification(
                    migration.tableName(), migration.state(), List.of(compare(id.empties(), id.column())));
        }
        Planner planner =
                new Survey(command).of(new Recollection(command.ledger(), migration).scope(), Survey.Depth.NEXT_SWAP);
        List<Verification.Column> columns = new ArrayList<>();
        try (Monitor monitor = new Monitor(command)) {
            planner.comparisons().forEach((twin, scan) -> {
                command.stop().check();
                Job job = planner.job();
                if (job.shadowOf(twin, job.live().other()).isEmpty()) {
                    throw KeyswapException.failed(
                            job.describe(twin) + " holds the key and has no shadow yet. Run keyswap "
                                    + Statuses.runCommand(command, migration));
                }
                monitor.during(scan.description(), () -> columns.add(compare(scan, twin.name())));
            });
        }
        return new Verification(migration.tableName(), migration.state(), columns);
    }

    private Verification.Column compare(Scan scan, String column) {
        Scanner.Count count = command.session().row(Scanner.Count.class, scan.count());
        List<String> examples =
                count.found() == 0 ? List.of() : command.session().column(scan.examples());
        return new Verification.Column(scan.relation().sql(), column, count.total(), count.found(), examples);
    }

    /** Streams from the server, so the table's size does not matter. */
    public void mapping(String table, OutputStream csv) {
        Migration migration = command.requireMigration(table);
        String query = "COPY (" + pairs(migration) + ") TO STDOUT WITH (FORMAT csv, HEADER)";
        try {
            command.session()
                    .connection()
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyOut(query, csv);
            csv.flush();
        } catch (SQLException e) {
            throw new SqlFailure(e);
        } catch (IOException e) {
            throw KeyswapException.failed(
                    "Cannot write the mapping: " + e.getMessage() + ". Check where it goes, and try again.", e);
        }
    }

    private void requirePairs(Migration migration, State earliest) {
        if (migration.state().compareTo(earliest) < 0 || migration.state().compareTo(State.SWAPPED) > 0) {
            throw KeyswapException.refused("The migration of " + migration.tableName() + " is " + migration.state()
                    + ". Old and new keys stand side by side only from " + earliest
                    + " to SWAPPED. See keyswap status for the next step.");
        }
    }

    private String pairs(Migration migration) {
        if (migration.spec().addColumn().isPresent()) {
            if (migration.state() != State.DONE) {
                requirePairs(migration, State.BACKFILLED);
            }
            return PublicIds.plan(command, migration).mapping();
        }
        Recollection recollection = new Recollection(command.ledger(), migration);
        Job.Scope scope = recollection.scope();
        String key = Sql.name(scope.key().name());
        Optional<ColumnName> kept =
                recollection.column(Member.Role.KEPT).filter(column -> migration.state() == State.DONE);
        if (kept.isEmpty()) {
            requirePairs(migration, State.BACKFILLED);
        }
        Optional<Twin> twin = scope.twins().stream()
                .filter(one -> one.column().equals(scope.key()))
                .findFirst();
        String shadow = kept.map(column -> Sql.name(column.name()))
                .or(() -> twin.map(one -> one.shadow(scope.live().other())))
                .orElse(key);
        return "SELECT %s AS %s, %s AS %s FROM %s"
                .formatted(
                        scope.live() == Side.OLD ? key : shadow,
                        Sql.name("old_" + scope.key().name()),
                        scope.live() == Side.OLD ? shadow : key,
                        Sql.name("new_" + scope.key().name()),
                        migration.tableName());
    }
}
