package io.keyswap.scan;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.db.PinnedSettings;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import io.keyswap.scan.Families.Family;
import io.keyswap.scan.IntegerScan.Bounds;
import io.keyswap.scan.ScanReport.Range;
import io.keyswap.scan.ScanReport.Unmeasured;
import io.keyswap.scan.ScanReport.UuidText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Lists the keys of a database that need a migration. It only reads, so a replica will do. */
public final class KeyScan {
    private static final Map<String, String> SETTINGS = Map.of(
            "default_transaction_read_only", "on",
            "search_path", "pg_catalog",
            "jit", "off",
            // Hidden rows would give a reading that is too low; this makes them an error.
            "row_security", "off");
    private static final Map<String, String> PROBE_SETTINGS = Map.of(
            "lock_timeout", "200ms",
            "statement_timeout", "5s",
            // Whatever the statistics say, the ends of a key come from its index.
            "enable_sort", "off",
            "enable_nestloop", "on",
            "enable_indexscan", "on",
            "max_parallel_workers_per_gather", "0");

    private KeyScan() {}

    /**
     * Connects as psql does, and scans.
     *
     * @param shellWord quotes one word of a command
     */
    public static ScanReport run(
            @Nullable String url, Map<String, String> environment, UnaryOperator<String> shellWord) {
        try (HikariDataSource source =
                        ConnectionSettings.resolve(url, environment).open(1);
                Session session = Session.open(source)) {
            return run(session, new Commands(shellWord));
        } catch (SqlFailure failure) {
            throw KeyswapException.failed(
                    "The scan failed: " + failure.getMessage() + "\nNothing was changed. Try again.", failure);
        }
    }

    private static ScanReport run(Session session, Commands commands) {
        session.set(PinnedSettings.LANGUAGE);
        session.set(SETTINGS);
        // The planner cannot size the query's own lists, and a nested loop over thousands of tables takes minutes.
        session.set(Map.of("enable_nestloop", "off"));
        List<KeyColumn> columns = session.rows(KeyColumn.class, Sql.file("scan/columns.sql"));
        List<Family> families = Families.of(columns);
        List<String> unindexed = columns.stream()
                .filter(column -> !column.isText() && !column.ordered())
                .map(KeyColumn::id)
                .toList();
        List<Bounds> statistics = session.rows(Bounds.class, Sql.file("scan/statistics.sql"), Sql.array(unindexed));
        List<Counter> sequences = session.rows(Counter.class, Sql.file("scan/sequences.sql"));

        session.set(PROBE_SETTINGS);
        Probes probes = new Probes(session);
        List<Unmeasured> unmeasured = new ArrayList<>();
        List<Range> integers = new IntegerScan(probes, commands, sequences, statistics, unmeasured::add).run(families);
        List<UuidText> uuids = new UuidScan(probes, commands, unmeasured::add).run(families);
        unmeasured.sort(Comparator.comparing(Unmeasured::name));
        return new ScanReport(integers, uuids, List.copyOf(unmeasured));
    }
}
