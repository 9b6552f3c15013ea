package io.keyswap.rehearsal;

import static java.util.stream.Collectors.joining;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.model.Plan;
import io.keyswap.model.Reference;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/**
 * A foreign key or a declared reference.
 *
 * @param condition which of the child's rows it concerns
 * @param enforced false where the real rows may have orphans too
 */
record Link(String child, String parent, List<Pair> pairs, String condition, boolean enforced) {
    /** @param type one in which the two columns can be compared */
    record Pair(String child, String parent, String type) {}

    static List<Link> foreignKeys(Session session, String table) {
        return session.rows(Link.class, Sql.file("rehearsal/links.sql"), table);
    }

    /** The plan has accepted the reference, so its names exist. */
    static Link declared(Session session, Plan plan, Reference reference) {
        List<String> parts = session.column("SELECT unnest(parse_ident(?))", reference.column());
        String table =
                parts.subList(0, parts.size() - 1).stream().map(Sql::name).collect(joining("."));
        Table child = Table.find(session, table).orElseThrow();
        Table parent = Table.find(session, plan.table()).orElseThrow();
        Table.Column key = parent.column(plan.column()).orElseThrow();
        // The parents of an array's elements are not fetched, so those count as orphans.
        boolean array = session.holds("SELECT typcategory = 'A' FROM pg_type WHERE oid = pg_typeof((NULL::"
                + child.name() + ")." + Sql.name(parts.get(parts.size() - 1)) + ")");
        return new Link(
                child.name(),
                parent.name(),
                List.of(new Pair(Sql.name(parts.get(parts.size() - 1)), key.name(), key.type())),
                array ? "false" : Objects.requireNonNullElse(reference.when(), "true"),
                false);
    }

    /** A condition on the child's rows: that their parent is missing. */
    String orphaned(Table parentTable) {
        // Only a foreign key promises that its two sides can be compared, and only text takes every value.
        String cast = enforced ? "" : "::text";
        return "(" + condition + "\n) AND ROW(" + each(Pair::child, ", ") + ") IS NOT NULL AND NOT EXISTS (SELECT FROM "
                + parentTable.source() + " keyswap_parent WHERE "
                + each(
                        pair -> "keyswap_parent." + pair.parent() + cast + " = " + child + "." + pair.child() + cast,
                        " AND ")
                + ")";
    }

    String each(Function<Pair, String> text, String separator) {
        return pairs.stream().map(text).collect(joining(separator));
    }
}
