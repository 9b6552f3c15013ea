package io.keyswap.carrier;

import static io.keyswap.step.Statements.alter;

import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Statements about an index that the catalog describes. */
public final class IndexSql {
    private IndexSql() {}

    /** Gives the index that now has this one's name its comment, statistics targets and CLUSTER mark. */
    public static List<String> settings(Index index, Relation table, Optional<Index> twin) {
        String name = table.sibling(index.name());
        List<String> statements = new ArrayList<>(Statements.comment(
                "INDEX " + name, index.comment(), twin.map(Index::comment).orElse(null)));
        for (int position = 0; position < index.statistics().size(); position++) {
            int target = index.statistics().get(position);
            if (target != (twin.isPresent() ? twin.get().statistics().get(position) : -1)) {
                statements.add("ALTER INDEX " + name + " ALTER COLUMN " + (position + 1) + " SET STATISTICS " + target);
            }
        }
        if (index.clustered()) {
            statements.add(alter(table) + "CLUSTER ON " + Sql.name(index.name()));
        }
        return statements;
    }

    /** A primary key or unique constraint as ADD CONSTRAINT takes it. */
    public static String constraint(Index index, UnaryOperator<String> column) {
        Function<List<String>, String> list =
                names -> " (" + Sql.names(names.stream().map(column).toList()) + ")";
        return (index.isPrimaryKey() ? "PRIMARY KEY" : "UNIQUE")
                + (index.nullsNotDistinct() ? " NULLS NOT DISTINCT" : "")
                + list.apply(index.keyColumns())
                + (index.includedColumns().isEmpty() ? "" : " INCLUDE" + list.apply(index.includedColumns()))
                + Statements.with(index.options())
                + (index.tablespace() == null ? "" : " USING INDEX TABLESPACE " + Sql.name(index.tablespace()))
                + index.deferral();
    }

    /** CREATE INDEX, with all between INDEX and the definition given. */
    public static String create(Index like, String nameAndTable, String definition) {
        Tokens tokens = Tokens.of(definition);
        int where = tokens.find("WHERE");
        String tablespace = like.tablespace() == null ? "" : " TABLESPACE " + Sql.name(like.tablespace());
        String placed = where < 0
                ? definition + tablespace
                : tokens.text(0, where).stripTrailing() + tablespace + " " + tokens.textFrom(where);
        return "CREATE " + (like.unique() ? "UNIQUE " : "") + "INDEX " + nameAndTable + " " + placed;
    }

    /** Renames the constraint too, where the index backs one. */
    public static String rename(Relation table, String from, String to) {
        return "ALTER INDEX " + table.sibling(from) + " RENAME TO " + Sql.name(to);
    }

    public static String drop(Relation table, Index index) {
        return drop(table, index, index.name());
    }

    public static String drop(Relation table, Index like, String name) {
        return like.backsConstraint()
                ? alter(table) + "DROP CONSTRAINT IF EXISTS " + Sql.name(name)
                : "DROP INDEX IF EXISTS " + table.sibling(name);
    }

    public static TableTrial.Probe probe(Index index, String definition) {
        return new TableTrial.Probe(index.unique() ? TableTrial.Kind.UNIQUE_INDEX : TableTrial.Kind.INDEX, definition);
    }

    /** The changing columns whose nulls a unique index may take for duplicates. */
    public static Set<String> tellsNullsApart(Job job, Index index) {
        Tokens text = Tokens.of(index.predicate() + " "
                + index.keys().stream()
                        .map(Index.Key::expression)
                        .filter(key -> index.nullsNotDistinct() || key.contains("("))
                        .toList());
        return job.twinsOn(job.catalog().relation(index.table())).stream()
                .map(Twin::name)
                .filter(name -> index.unique() && text.mentions(name))
                .collect(Collectors.toSet());
    }
}
