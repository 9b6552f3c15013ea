package io.keyswap.ledger;

import io.keyswap.db.Roles;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.model.KeyswapException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A schema that holds, or can take, the ledger and the helpers of one owner's migrations.
 *
 * @param usable whether the current role has the owner's privileges
 * @param assumable whether the login may SET ROLE to the owner
 * @param occupied whether it holds someone's own tables, and no ledger
 * @param servesTable whether it holds trigger functions of the table that was asked about
 */
public record LedgerSchema(
        String name,
        String owner,
        boolean hasLedger,
        boolean usable,
        boolean assumable,
        boolean occupied,
        boolean servesTable) {
    private static final String USUAL_NAME = "keyswap";

    /** Those that exist. */
    public static List<LedgerSchema> all(Session session, long table) {
        return session.rows(
                LedgerSchema.class, Sql.file("catalog/ledgers.sql"), String.valueOf(table), Sql.LEDGER_SCHEMAS);
    }

    /** The schema with the table's latest migration, or else the one in which its owner's next migration belongs. */
    public static String of(Session session, long table, String tableOwner) {
        List<LedgerSchema> all = all(session, table);
        for (LedgerSchema schema : all) {
            if (schema.hasLedger && schema.servesTable && !schema.usable) {
                throw KeyswapException.refused(
                        "Refused: this table's migration is recorded in the schema " + schema.name
                                + ", which belongs to " + schema.owner
                                + ".\nNothing was changed. Connect as that role or as a member of it."
                                + " If it is a personal login, its next keyswap run or keyswap cutover hands the schema to the table's owner.");
            }
        }
        List<LedgerSchema> ledgers = all.stream()
                .filter(schema -> schema.hasLedger && schema.usable)
                // Another run may be creating it.
                .filter(schema ->
                        session.holds("to_regclass(" + Sql.literal(Sql.name(schema.name, "member")) + ") IS NOT NULL"))
                .toList();
        return ledgers.stream()
                .flatMap(schema -> new Ledger(session, schema.name)
                        .started(table).map(started -> Map.entry(schema, started)).stream())
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .or(() -> all.stream()
                        .filter(schema -> schema.owner.equals(tableOwner) && !schema.occupied)
                        .filter(schema -> schema.hasLedger || !isOnSomeonesPath(session, schema.name))
                        .findFirst())
                .or(() -> ledgers.stream()
                        .filter(schema -> mayPassTo(session, schema.name, tableOwner))
                        .findFirst())
                .map(LedgerSchema::name)
                .orElseGet(() -> freeName(session, all, tableOwner));
    }

    /** Whether this role may give a ledger to a role that owns every table that the ledger knows. */
    static boolean mayPassTo(Session session, String schema, String owner) {
        String role = Sql.literal(owner);
        return session.holds("EXISTS (SELECT FROM " + Sql.name(schema, "migration")
                + " JOIN pg_class c ON c.oid = key_table"
                + " HAVING bool_and(pg_get_userbyid(c.relowner) = " + role + ")) AND (SELECT has_schema_privilege("
                + role
                + ", oid, 'CREATE') OR pg_has_role(nspowner, 'USAGE') AND has_database_privilege(current_database(), 'CREATE')"
                + " FROM pg_namespace WHERE nspname = " + Sql.literal(schema) + ") AND " + Roles.mayBecome(role));
    }

    /** The default search path starts with the schema that is named like the role. */
    private static boolean isOnSomeonesPath(Session session, String schema) {
        return session.holds("to_regrole(" + Sql.literal(schema) + ") IS NOT NULL");
    }

    private static String freeName(Session session, List<LedgerSchema> all, String owner) {
        return Stream.concat(
                        Stream.of(USUAL_NAME),
                        Stream.iterate(owner.hashCode(), hash -> hash + 1)
                                .map(hash -> "%s_%08x".formatted(USUAL_NAME, hash)))
                .filter(name ->
                        all.stream().noneMatch(schema -> schema.name.equals(name)) && !isOnSomeonesPath(session, name))
                .findFirst()
                .orElseThrow();
    }
}
