package io.keyswap.rehearsal;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import io.keyswap.rehearsal.Link.Pair;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyOperation;
import org.postgresql.copy.CopyOut;

/** Copies some rows of the given tables, and every row that those refer to, from one snapshot. */
final class RowSample {
    /** Ends the climb up a chain of rows that might be as long as its table. */
    private static final int MOST_ROUNDS = 30;

    private static final int LEAST_PAGES = 20;
    private static final int KEYS_PER_QUERY = 10_000;

    private final Session source;
    private final Session scratch;
    private final Cancellation cancellation;
    private final Map<String, Optional<Table>> tables = new HashMap<>();
    private final Map<String, List<Link>> linksByRoot = new LinkedHashMap<>();

    RowSample(Session source, Session scratch, Cancellation cancellation) {
        this.source = source;
        this.scratch = scratch;
        this.cancellation = cancellation;
    }

    void copy(Collection<Table> seeds, List<Link> declared, int rows) {
        Map<String, String> settings =
                Map.of("intervalstyle", "postgres", "extra_float_digits", "3", "jit", "off", "xmloption", "content");
        source.set(settings);
        scratch.set(settings);
        // The copy has no index and no statistics yet.
        scratch.set(Map.of("enable_nestloop", "off"));
        source.discarding(() -> {
            source.execute(
                    "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL lock_timeout = '10s'");
            seeds.forEach(table -> transfer(table, sample(table, rows)));
            source.execute("SET LOCAL enable_seqscan = off");
            copyParents(seeds, declared);
            return true;
        });
        cutLooseEnds();
        scratch.execute(source.column(
                "SELECT format('SELECT setval(to_regclass(%L), %s)', format('%I.%I', schemaname, sequencename), last_value)"
                        + " FROM pg_sequences WHERE last_value IS NOT NULL"));
    }

    /** The tables that were given rows, partitions as their root. */
    List<Table> filled() {
        return linksByRoot.keySet().stream()
                .flatMap(root -> table(root).stream())
                .toList();
    }

    /** Whole pages from all over the table, so that the rest of it is not read. */
    private static String sample(Table table, int rows) {
        double share =
                Math.max(1.1 * rows / Math.max(1, table.rows()), (double) LEAST_PAGES / Math.max(1, table.pages()));
        return "TABLESAMPLE SYSTEM (" + Math.min(100, 100 * share) + ") LIMIT " + rows;
    }

    private void copyParents(Collection<Table> seeds, List<Link> declared) {
        Set<String> grown = new LinkedHashSet<>(seeds.stream().map(Table::root).toList());
        for (int round = 0; !grown.isEmpty(); round++) {
            List<Link> links = grown.stream()
                    .flatMap(root -> linksByRoot.computeIfAbsent(root, unused -> links(root, declared)).stream())
                    .toList();
            grown.clear();
            for (Link link : round < MOST_ROUNDS ? links : List.<Link>of()) {
                Table parent = table(link.parent()).orElseThrow();
                if (copyMissing(link, parent) > 0) {
                    grown.add(parent.root());
                }
            }
        }
    }

    private List<Link> links(String root, List<Link> declared) {
        List<Link> links = new ArrayList<>(Link.foreignKeys(source, root));
        links.addAll(declared);
        links.removeIf(link -> table(link.parent()).isEmpty()
                || table(link.child())
                        .filter(child -> child.root().equals(root))
                        .isEmpty());
        return links;
    }

    private long copyMissing(Link link, Table parent) {
        List<String> keys = scratch.column("SELECT jsonb_build_object("
                + link.each(pair -> Sql.literal(pair.child()) + ", " + pair.child() + "::text", ", ")
                + ") FROM (SELECT DISTINCT " + link.each(Pair::child, ", ") + " FROM "
                + table(link.child()).orElseThrow().source() + " WHERE " + link.orphaned(parent) + ") missing");
        long copied = 0;
        for (int from = 0; from < keys.size(); from += KEYS_PER_QUERY) {
            String batch =
                    "[" + String.join(",", keys.subList(from, Math.min(from + KEYS_PER_QUERY, keys.size()))) + "]";
            copied += transfer(
                    parent,
                    "WHERE (" + link.each(Pair::parent, ", ") + ") IN (SELECT "
                            + link.each(
                                    pair -> "(wanted.key ->> " + Sql.literal(pair.child()) + ")::" + pair.type(), ", ")
                            + " FROM jsonb_array_elements(" + Sql.literal(batch) + ") wanted (key))");
        }
        return copied;
    }

    /** Where the climb ended early, or row security hid a parent, the reference is emptied or else its row removed. */
    private void cutLooseEnds() {
        List<Link> enforced = linksByRoot.values().stream()
                .flatMap(List::stream)
                .filter(Link::enforced)
                .toList();
        long removed;
        do {
            cancellation.check();
            removed = enforced.stream().mapToLong(this::cut).sum();
        } while (removed > 0);
    }

    private long cut(Link link) {
        String child = table(link.child()).orElseThrow().source();
        String orphans = " WHERE " + link.orphaned(table(link.parent()).orElseThrow());
        try {
            return count("UPDATE " + child + " SET " + link.each(pair -> pair.child() + " = NULL", ", ") + orphans);
        } catch (SqlFailure failure) {
            if (!failure.isAboutStatement()) {
                throw failure;
            }
            return count("DELETE FROM " + child + orphans);
        }
    }

    private long count(String change) {
        return scratch.number("WITH changed AS (" + change + " RETURNING 1) SELECT count(*) FROM changed");
    }

    /** Empty for a table that the copy lacks. */
    private Optional<Table> table(String name) {
        return tables.computeIfAbsent(name, unused -> Table.find(scratch, name));
    }

    private long transfer(Table table, String clauses) {
        cancellation.check();
        List<CopyOperation> open = new ArrayList<>();
        try {
            CopyIn in = scratch.connection()
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyIn("COPY " + table.name() + " (" + table.columnList() + ") FROM STDIN");
            open.add(in);
            CopyOut out = source.connection()
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyOut("COPY (SELECT " + table.columnList() + " FROM " + table.source() + " " + clauses
                            + ") TO STDOUT");
            open.add(out);
            for (byte[] row = out.readFromCopy(); row != null; row = out.readFromCopy()) {
                in.writeToCopy(row, 0, row.length);
            }
            return in.endCopy();
        } catch (SQLException e) {
            open.forEach(RowSample::abandon);
            throw KeyswapException.failed(
                    "Cannot copy a sample of " + table.name() + ": " + new SqlFailure(e).getMessage()
                            + "\nThe rehearsal changed nothing. Correct this and run it again.",
                    e);
        }
    }

    /** A connection takes no other statement until its COPY has ended. */
    private static void abandon(CopyOperation copy) {
        try {
            if (copy.isActive()) {
                copy.cancelCopy();
            }
        } catch (SQLException ignored) {
            // The error that led here is the one to report.
        }
    }
}
