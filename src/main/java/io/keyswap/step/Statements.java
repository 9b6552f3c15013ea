package io.keyswap.step;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Grant;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Server;
import io.keyswap.db.Sql;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** SQL that several kinds of object need. */
public final class Statements {
    private static final Pattern LIMITED_TEXT = Pattern.compile("character(?: varying)?\\((\\d+)\\)");

    private Statements() {}

    public static String alter(Relation table) {
        return "ALTER TABLE " + table.sql() + " ";
    }

    public static String alterOnly(Relation table) {
        return "ALTER TABLE ONLY " + table.sql() + " ";
    }

    /** No statement for no comment. */
    public static List<String> comment(String object, @Nullable String comment) {
        return comment(object, comment, null);
    }

    public static List<String> comment(String object, @Nullable String wanted, @Nullable String present) {
        return Objects.equals(wanted, present)
                ? List.of()
                : List.of("COMMENT ON " + object + " IS " + Sql.literal(wanted));
    }

    public static String dropConstraint(Relation table, String name) {
        return alter(table) + "DROP CONSTRAINT IF EXISTS " + Sql.name(name);
    }

    public static String constraint(String name, Relation table) {
        return "CONSTRAINT " + Sql.name(name) + " ON " + table.sql();
    }

    /** Storage options as the catalog has them, {@code name=value}, written for a WITH or SET clause. */
    public static String options(List<String> options) {
        return "("
                + String.join(
                        ", ",
                        options.stream()
                                .map(option -> option.split("=", 2))
                                .map(pair -> pair[0] + " = " + Sql.literal(pair[1]))
                                .toList())
                + ")";
    }

    /** Gives a table or an index, written with its kind, exactly some storage options. */
    public static List<String> resetOptions(String object, List<String> wanted, List<String> present) {
        List<String> statements = new ArrayList<>();
        if (!present.isEmpty() && !present.equals(wanted)) {
            statements.add(present.stream()
                    .map(option -> option.split("=", 2)[0])
                    .collect(Collectors.joining(", ", "ALTER " + object + " RESET (", ")")));
        }
        if (!wanted.isEmpty() && !present.equals(wanted)) {
            statements.add("ALTER " + object + " SET " + options(wanted));
        }
        return statements;
    }

    public static String with(List<String> options) {
        return options.isEmpty() ? "" : " WITH " + options(options);
    }

    public static String block(String body) {
        return "DO " + Sql.body("\n" + body.strip() + "\n");
    }

    /** Fails, as a step does whose plan is stale, unless a condition holds. */
    public static String require(String condition, String complaint) {
        return block("BEGIN IF (" + condition + ") IS NOT TRUE THEN RAISE SQLSTATE '" + Step.STALE
                + "' USING MESSAGE = " + Sql.literal(complaint) + "; END IF; END");
    }

    /** A table's own rows, called {@code t}. */
    public static String rowsOf(Relation table) {
        return "ONLY " + table.sql() + " t";
    }

    /** The most characters that a text type holds. */
    public static int length(String type) {
        Matcher limited = LIMITED_TEXT.matcher(type);
        return limited.matches() ? Integer.parseInt(limited.group(1)) : Integer.MAX_VALUE;
    }

    /** A value, or null where a column of this type would reject it. */
    public static String fitted(String value, String type) {
        if (length(type) < Integer.MAX_VALUE) {
            return "CASE WHEN length(%1$s) <= %2$s THEN %1$s END".formatted(value, length(type));
        }
        return value;
    }

    public static String exists(String relation) {
        return "to_regclass(" + Sql.literal(relation) + ") IS NOT NULL";
    }

    public static String hasColumn(Relation table, String column) {
        return "EXISTS (SELECT FROM pg_attribute WHERE attrelid = " + Sql.regclass(table.sql()) + " AND attname = "
                + Sql.literal(column) + ")";
    }

    public static String hasConstraint(Relation table, String name, String condition) {
        return "EXISTS (SELECT FROM pg_constraint WHERE conrelid = " + Sql.regclass(table.sql()) + " AND conname = "
                + Sql.literal(name) + (condition.isEmpty() ? "" : " AND " + condition) + ")";
    }

    /** Scans a table for a constraint that is NOT VALID, under a lock that blocks no reads or writes. */
    public static Ddl validate(String description, DurableId id, Relation table, String constraint) {
        return Ddl.transaction(
                        description,
                        id,
                        List.of(Lock.on(table, Lock.Mode.SHARE_UPDATE_EXCLUSIVE)),
                        List.of(alter(table) + "VALIDATE CONSTRAINT " + Sql.name(constraint)))
                .unless("NOT " + hasConstraint(table, constraint, "NOT convalidated"));
    }

    public static Ddl analyze(DurableId id, Relation table) {
        return Ddl.transaction(
                "Analyze " + table.sql(),
                id,
                List.of(Lock.on(table, Lock.Mode.SHARE_UPDATE_EXCLUSIVE)),
                List.of("ANALYZE " + table.sql()));
    }

    /** Gives a relation that this role has just made the owner and exactly the grants of the original. */
    public static List<String> access(String relation, Relation original, Server server) {
        List<String> statements = new ArrayList<>();
        if (original.kind() != Relation.Kind.SEQUENCE) {
            statements.add("ALTER TABLE " + relation + " OWNER TO " + original.owner());
        }
        String object = (original.kind() == Relation.Kind.SEQUENCE ? "SEQUENCE " : "TABLE ") + relation;
        if (original.hasOwnGrants() || !server.defaultGrantees().isEmpty()) {
            Set<String> grantees = new LinkedHashSet<>(server.defaultGrantees());
            grantees.add(original.owner());
            statements.add("REVOKE ALL ON " + object + " FROM " + String.join(", ", grantees));
            original.grants().forEach(grant -> statements.add(grant(grant, "", object)));
        }
        return statements;
    }

    /** Gives a column the statistics settings, comment and grants of another. */
    public static List<String> mirror(Column wanted, Optional<Column> present, String relation, String name) {
        List<String> statements = new ArrayList<>();
        String column = Sql.name(name);
        String alter = "ALTER TABLE ONLY " + relation + " ALTER " + column;
        if (wanted.statistics() != present.map(Column::statistics).orElse(-1)) {
            statements.add(alter + " SET STATISTICS " + wanted.statistics());
        }
        if (!wanted.options().equals(present.map(Column::options).orElse(List.of()))) {
            statements.add(alter + " RESET (n_distinct, n_distinct_inherited)");
            if (!wanted.options().isEmpty()) {
                statements.add(alter + " SET " + options(wanted.options()));
            }
        }
        statements.addAll(comment(
                "COLUMN " + relation + "." + column,
                wanted.comment(),
                present.map(Column::comment).orElse(null)));
        List<Grant> granted = present.map(Column::grants).orElse(List.of());
        if (!wanted.grants().equals(granted)) {
            granted.stream()
                    .map(Grant::grantee)
                    .distinct()
                    .forEach(grantee ->
                            statements.add("REVOKE ALL (" + column + ") ON " + relation + " FROM " + grantee));
            wanted.grants().forEach(grant -> statements.add(grant(grant, " (" + column + ")", "TABLE " + relation)));
        }
        return statements;
    }

    public static String grant(Grant grant, String columns, String object) {
        return "GRANT " + grant.privilege() + columns + " ON " + object + " TO " + grant.grantee()
                + (grant.grantable() ? " WITH GRANT OPTION" : "");
    }
}
