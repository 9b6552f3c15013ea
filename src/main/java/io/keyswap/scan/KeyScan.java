package io.keyswap.scan;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.db.Json;
import io.keyswap.db.PinnedSettings;
import io.keyswap.db.Probes;
import io.keyswap.db.Session;
import io.keyswap.db.ShardSizes;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import io.keyswap.reference.NarrowCalls;
import io.keyswap.reference.ReferenceFinder;
import io.keyswap.scan.Families.Family;
import io.keyswap.scan.IntegerScan.Bounds;
import io.keyswap.scan.ScanReport.LikelyReference;
import io.keyswap.scan.ScanReport.Range;
import io.keyswap.scan.ScanReport.Unmeasured;
import io.keyswap.scan.ScanReport.UuidText;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists the keys of a database that need a migration. It only reads, so a replica or a pooler will do. */
public final class KeyScan {
    private static final int PAGE_BYTES = 8192;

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
                Session session = Session.forReading(source, settings())) {
            return run(session, new Commands(shellWord));
        } catch (SqlFailure failure) {
            throw KeyswapException.failed(
                    "The scan failed: " + failure.getMessage() + "\nNothing was changed. Try again.", failure);
        }
    }

    private static Map<String, String> settings() {
        Map<String, String> settings = new TreeMap<>(PinnedSettings.LANGUAGE);
        settings.put("search_path", "pg_catalog");
        settings.put("jit", "off");
        // The planner cannot size the query's own lists, and a nested loop over thousands of tables takes minutes.
        settings.put("enable_nestloop", "off");
        return settings;
    }

    private static ScanReport run(Session session, Commands commands) {
        List<KeyColumn> columns = withShards(session, session.rows(KeyColumn.class, Sql.file("scan/columns.sql")));
        List<Family> families = Families.of(columns);
        List<String> unindexed = columns.stream()
                .filter(column -> !column.isText() && !column.ordered())
                .map(KeyColumn::id)
                .toList();
        List<Bounds> statistics = session.rows(Bounds.class, Sql.file("scan/statistics.sql"), Sql.array(unindexed));
        List<Counter> sequences = session.rows(Counter.class, Sql.file("scan/sequences.sql"));

        Probes probes = new Probes(session, Instant.MAX);
        List<Unmeasured> unmeasured = new ArrayList<>();
        List<Range> integers = new IntegerScan(probes, commands, sequences, statistics, unmeasured::add).run(families);
        List<UuidText> uuids = new UuidScan(probes, commands, unmeasured::add).run(families);
        unmeasured.sort(Comparator.comparing(Unmeasured::name));
        return new ScanReport(
                integers,
                uuids,
                references(session, families, uuids),
                calls(session, families, uuids),
                List.copyOf(unmeasured));
    }

    /** For every integer key, since a wide one outgrows a narrow column too, and for the text keys that are listed. */
    private static List<LikelyReference> references(Session session, List<Family> families, List<UuidText> uuids) {
        Set<String> listed = uuids.stream().map(UuidText::name).collect(Collectors.toSet());
        List<ReferenceFinder.Key> keys = families.stream()
                .map(Family::key)
                .filter(key -> key.keyTable() != null && (!key.isText() || listed.contains(key.qualified())))
                .map(key -> key.id().split("\\.", 2))
                .map(id -> new ReferenceFinder.Key(Long.parseLong(id[0]), id[1], "bigint"))
                .toList();
        return ReferenceFinder.find(session, keys).stream()
                .map(guess -> new LikelyReference(
                        guess.column(), guess.type(), guess.key(), guess.strong(), guess.evidence(), guess.flags()))
                .toList();
    }

    private static List<ScanReport.NarrowCall> calls(Session session, List<Family> families, List<UuidText> uuids) {
        Set<String> listed = uuids.stream().map(UuidText::name).collect(Collectors.toSet());
        List<NarrowCalls.Changing> changing = families.stream()
                .filter(family -> family.key().keyTable() != null
                        && (!family.key().isText()
                                || listed.contains(family.key().qualified())))
                .flatMap(family -> Stream.concat(Stream.of(family.key()), family.referrers().stream()))
                .filter(column -> !column.baseType().equals("bigint"))
                .map(column -> new NarrowCalls.Changing(
                        column.tableOid(),
                        column.id().split("\\.", 2)[1],
                        column.baseType(),
                        column.isText() ? "uuid" : "bigint"))
                .toList();
        return NarrowCalls.find(session, changing).stream()
                .map(call -> new ScanReport.NarrowCall(call.routine(), call.passes(), call.statement()))
                .toList();
    }

    private static List<KeyColumn> withShards(Session session, List<KeyColumn> columns) {
        Map<Long, ShardSizes.Size> sizes = ShardSizes.estimated(
                session, columns.stream().map(KeyColumn::tableOid).collect(Collectors.toSet()));
        return columns.stream()
                .map(column -> Optional.ofNullable(sizes.get(column.tableOid()))
                        .map(size -> Json.with(
                                column,
                                KeyColumn.class,
                                Map.of("rows", size.rows(), "pages", size.bytes() / PAGE_BYTES)))
                        .orElse(column))
                .toList();
    }
}
