package io.keyswap.step;

import io.keyswap.db.Roles;
import io.keyswap.db.Sql;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The schema that holds a migration's helpers, all of which belong to its owner and to no login. */
public record HelperSchema(String name) {
    public String qualify(String helper) {
        return Sql.name(name, helper);
    }

    /** Makes what the rest of the transaction creates belong to the schema's owner. */
    public String actAsOwner() {
        return "SELECT set_config('role', pg_get_userbyid(owner), true) FROM pg_namespace n,"
                + " coalesce((SELECT relowner FROM pg_class WHERE relnamespace = n.oid AND relname = 'ledger_history'), nspowner) owner"
                + " WHERE nspname = " + Sql.literal(name) + " AND " + Roles.mayBecome("owner");
    }

    /** Gives every helper its right owner, takes back what default privileges gave, and lets backup roles read. */
    public String restrict() {
        return Statements.block(Sql.fill(
                "steps/restrict-helpers.sql",
                Map.of(
                        "schema", Sql.literal(name),
                        "backups", Sql.fill("catalog/backup-roles.sql", Map.of("owner", "keeper")))));
    }

    public Step restricting() {
        return Ddl.transaction("Restrict keyswap's helpers to the tables' owner", null, List.of(), List.of(restrict()));
    }

    public Ddl create(String description, @Nullable DurableId table, List<Lock> locks, List<String> statements) {
        return Ddl.transaction(
                description,
                table,
                locks,
                Stream.concat(Stream.of(actAsOwner()), statements.stream()).toList());
    }

    /** Drops all whose name starts with one of these. */
    public String drop(Set<String> routineIds) {
        return Statements.block(Sql.fill(
                "steps/drop-helpers.sql",
                Map.of("schema", Sql.literal(name), "prefixes", Sql.literal(Sql.array(routineIds)))));
    }
}
