package io.keyswap.catalog;

import io.keyswap.db.Roles;
import io.keyswap.db.Session;
import io.keyswap.db.ShellWord;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

/** Resolves names as the user wrote them, by PostgreSQL's own rules and on the user's search path. */
public final class Lookup {
    /**
     * A type.
     *
     * @param rewritesTable whether adding a column of it fills every row, as a domain with rules does
     */
    public record Type(String name, boolean rewritesTable) {}

    private final Session session;

    public Lookup(Session session) {
        this.session = session;
    }

    public long table(String written) {
        return tableOfKey(written).orElseGet(() -> namedTable(written));
    }

    /** Messages name a key as TABLE.COLUMN, and people paste that where a table is wanted. */
    private Optional<Long> tableOfKey(String written) {
        return columnOfTable(written).map(column -> {
            Relation table = relation(column.table());
            if (!table.primaryKey().equals(List.of(column.name()))) {
                throw KeyswapException.usage(written + " is a column, and not the whole primary key of " + table.sql()
                        + ". Name the table alone. For one column of a composite key, add --column "
                        + ShellWord.of(Sql.name(column.name())));
            }
            return table.oid();
        });
    }

    /** The column, where a name is no table's and reads as TABLE.COLUMN. */
    public Optional<ColumnName> columnOfTable(String written) {
        List<String> parts =
                written.contains(".") && !sees(written) ? quietParts(written).orElse(List.of()) : List.of();
        String owner = String.join(
                ".",
                parts.stream()
                        .limit(Math.max(0, parts.size() - 1))
                        .map(Sql::name)
                        .toList());
        if (owner.isEmpty() || !sees(owner)) {
            return Optional.empty();
        }
        Relation table = relation(namedTable(owner));
        return table.findColumn(parts.get(parts.size() - 1)).map(column -> new ColumnName(table.oid(), column.name()));
    }

    private Relation relation(long oid) {
        return Objects.requireNonNull(
                new CatalogReader(session).relations(List.of(oid)).get(oid));
    }

    private long namedTable(String written) {
        return parsed(
                        written,
                        "table",
                        () -> isInOtherDatabase(written)
                                ? Optional.<String>empty()
                                : session.value(Sql.file("catalog/table.sql"), written))
                .map(Long::parseLong)
                .orElseThrow(() -> KeyswapException.usage("There is no table " + written + " in database "
                        + session.value("SELECT current_database()").orElse("") + "." + hint(written)));
    }

    /** Whether this role finds a relation by that name. */
    public boolean sees(String written) {
        try {
            return !isInOtherDatabase(written)
                    && session.value("SELECT to_regclass(?)::oid", written).isPresent();
        } catch (SqlFailure failure) {
            if (!failure.isAboutStatement()) {
                throw failure;
            }
            return false;
        }
    }

    /** The owners of tables of that name, in any schema, whose privileges the login has only after SET ROLE. */
    public List<String> assumableOwners(String written) {
        return quietParts(written).stream()
                .flatMap(parts -> session
                        .column(
                                "SELECT DISTINCT pg_get_userbyid(relowner) FROM pg_class WHERE relname = ?"
                                        + " AND relkind IN ('r', 'p') AND NOT pg_has_role(relowner, 'USAGE') AND "
                                        + Roles.mayBecome("relowner"),
                                parts.get(parts.size() - 1))
                        .stream())
                .toList();
    }

    /** A column's name: written as in SQL, or else exactly as it is spelled. */
    public String column(Relation table, String written) {
        return quietParts(written).stream()
                .filter(parts -> parts.size() == 1)
                .map(parts -> parts.get(0))
                .findFirst()
                .flatMap(table::findColumn)
                .or(() -> table.findColumn(written))
                .map(Column::name)
                .orElseThrow(() -> KeyswapException.usage(table.sql() + " has no column " + written
                        + ". Its columns are "
                        + String.join(
                                ", ", table.columns().stream().map(Column::name).toList()) + "."));
    }

    /** One name, written as in SQL. */
    public String identifier(String written) {
        List<String> parts = quietParts(written).orElse(List.of());
        if (parts.size() != 1 || !Sql.fits(parts.get(0))) {
            throw KeyswapException.usage(written + " is not a name. Write one name of up to " + Sql.MAX_NAME_BYTES
                    + " bytes, in double quotes if it is not a plain word.");
        }
        return parts.get(0);
    }

    public ColumnName qualifiedColumn(String written) {
        List<String> parts = quietParts(written).orElse(List.of());
        if (parts.size() < 2) {
            throw KeyswapException.usage(written + " is not a column. Write it as TABLE.COLUMN, as in SQL.");
        }
        List<String> tableParts = parts.subList(0, parts.size() - 1);
        long table = table(String.join(".", tableParts.stream().map(Sql::name).toList()));
        Relation relation = new CatalogReader(session)
                .relations(List.of(table))
                .values()
                .iterator()
                .next();
        return new ColumnName(table, column(relation, Sql.name(parts.get(parts.size() - 1))));
    }

    public Type type(String written) {
        if (parsed(written, "type", () -> session.value("SELECT to_regtype(?)::oid", written))
                .isEmpty()) {
            throw KeyswapException.usage(
                    "There is no type " + written + ". Give a PostgreSQL type such as bigint or uuid.");
        }
        // Now known to be a type name and nothing else. A column of it shows its length or precision too.
        return parsed(
                written,
                "type",
                () -> session.discarding(() -> {
                    session.execute("CREATE TEMPORARY VIEW keyswap_type AS SELECT NULL::" + written + "\n AS value");
                    session.execute(CatalogReader.PRINT_PLAINLY);
                    return session.row(Type.class, """
                            SELECT format_type(atttypid, atttypmod) AS name,
                                   typnotnull OR typdefault IS NOT NULL
                                     OR EXISTS (SELECT FROM pg_constraint WHERE contypid IN (t.oid, t.typbasetype) AND contypid <> 0)
                                     AS "rewritesTable"
                            FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
                            WHERE attrelid = 'pg_temp.keyswap_type'::regclass AND attnum = 1""");
                }));
    }

    /** The server's error for such a name is one on which the pool closes the connection. */
    private boolean isInOtherDatabase(String written) {
        return written.indexOf('.') != written.lastIndexOf('.')
                && quietParts(written)
                        .filter(parts -> parts.size() == 3
                                && !session.holds("current_database() = " + Sql.literal(parts.get(0))))
                        .isPresent();
    }

    private String hint(String written) {
        List<String> parts = quietParts(written).orElse(List.of(written));
        List<String> similar = session.column(
                "SELECT format('%s.%I', relnamespace::regnamespace, relname) FROM pg_class"
                        + " WHERE relkind IN ('r', 'p') AND lower(relname) = lower(?) ORDER BY 1 LIMIT 3",
                parts.get(parts.size() - 1));
        if (written.matches("(?i).*\\.ya?ml")) {
            return " There is no runbook file of that name here either.";
        }
        return similar.isEmpty()
                ? " Check the name and the connection settings."
                : " Did you mean " + String.join(" or ", similar) + "?";
    }

    private Optional<List<String>> quietParts(String written) {
        try {
            return Optional.of(session.column("SELECT unnest(parse_ident(?))", written));
        } catch (SqlFailure failure) {
            if (!failure.isAboutStatement()) {
                throw failure;
            }
            return Optional.empty();
        }
    }

    private static <T> T parsed(String written, String what, Supplier<T> work) {
        try {
            return work.get();
        } catch (SqlFailure failure) {
            if (!failure.isAboutStatement() || failure.is(SqlFailure.INSUFFICIENT_PRIVILEGE)) {
                throw failure;
            }
            throw KeyswapException.usage(written + " is not a " + what + " name: " + failure.getMessage()
                    + ". Write it as in SQL, in double quotes if it is not a plain word.");
        }
    }
}
