package io.keyswap.runbook.file;

import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import io.keyswap.runbook.notation.Spelling;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One place where a runbook's keys are migrated: a database, or a tenant schema in one.
 *
 * @param name empty when the runbook lists neither databases nor schemas
 * @param schema empty for none
 */
public record Target(String name, ConnectionSettings connection, String schema) {
    /** @param url the connection that plain database names are relative to */
    public static List<Target> of(Runbook runbook, @Nullable String url, Map<String, String> environment) {
        List<Target> targets = new ArrayList<>();
        for (String database : orBlank(runbook.databases())) {
            ConnectionSettings connection = ConnectionSettings.resolve(isUrl(database) ? database : url, environment);
            if (!database.isEmpty() && !isUrl(database)) {
                connection = connection.withDatabase(database);
            }
            for (String schema : orBlank(runbook.schemas())) {
                targets.add(new Target(name(database, schema), connection, schema));
            }
        }
        return targets;
    }

    static List<String> names(List<String> databases, List<String> schemas) {
        return orBlank(databases).stream()
                .flatMap(database -> orBlank(schemas).stream().map(schema -> name(database, schema)))
                .toList();
    }

    public static boolean isUrl(String database) {
        return ConnectionSettings.isConnectionString(database);
    }

    /** A connection string goes by its host (or its service), port and database, as they are written. */
    public static String nameOf(String database) {
        if (isUrl(database) && database.matches("(?s)\\s*\\w+\\s*=.*|.*[?&](service|hostaddr)=.*")) {
            Map<String, String> stated = ConnectionSettings.stated(database);
            String server =
                    stated.getOrDefault("host", stated.getOrDefault("hostaddr", stated.getOrDefault("service", "")));
            return server
                    + (stated.containsKey("port") ? ":" + stated.get("port") : "")
                    + (stated.containsKey("dbname") ? "/" + stated.get("dbname") : "");
        }
        return isUrl(database)
                ? database.replaceFirst("\\?.*", "").replaceFirst("^[a-z:]+:(//([^/]*@)?)?", "")
                : database;
    }

    public static KeyswapException unknown(String name, List<String> names) {
        return KeyswapException.usage(name + " is not one of the runbook's databases or schemas."
                + Spelling.nearest(name, names)
                        .map(meant -> " Did you mean " + meant + "?")
                        .orElse(""));
    }

    /** The number of parts in a name that is written as in SQL. */
    static int parts(String name) {
        return 1 + Collections.frequency(Tokens.of(name).list(), ".");
    }

    /** Puts the key's names into this tenant's schema. A search path could fall through to another schema's table. */
    public Runbook.Key place(Runbook.Key key) {
        if (schema.isEmpty()) {
            return key;
        }
        Spec shared = key.spec();
        Spec spec = Spec.table(qualified(shared.table()))
                .alongWith(shared.alongWith().stream().map(this::qualified).toList())
                .scan(shared.scan())
                .adopt(shared.adopt())
                .rowHook(shared.rowHook().orElse(null));
        for (KeyReader.Field field : KeyReader.FIELDS) {
            Optional<String> value = field.get().apply(shared);
            spec = value.isPresent() ? field.set().apply(spec, value.get()) : spec;
        }
        for (Reference reference : shared.references()) {
            String column = reference.column();
            spec = spec.reference(new Reference(parts(column) > 2 ? column : qualified(column), reference.when()));
        }
        for (String hazard : shared.allowed()) {
            spec = spec.allow(hazard);
        }
        Spec withOld =
                shared.oldSchema().map(this::ownSchema).map(spec::oldSchema).orElse(spec);
        return new Runbook.Key(
                shared.newSchema().map(this::ownSchema).map(withOld::newSchema).orElse(withOld),
                key.finish(),
                key.newSchemaUnused());
    }

    /** The name under which the runbook lists a table that was placed here. */
    public String listedName(String placed) {
        return schema.isEmpty() ? placed : placed.substring(qualified("").length());
    }

    public Optional<String> quotedSchema() {
        return schema.isEmpty() ? Optional.empty() : Optional.of(Sql.name(schema));
    }

    private String qualified(String name) {
        return asInSql(schema) + "." + name;
    }

    /** Tenants share a database, so each needs its own schemas of views. */
    private String ownSchema(String name) {
        return asInSql(schema + "_" + Tokens.of(name).renamed(Map.of()).get(0));
    }

    private static String asInSql(String name) {
        return name.matches("[a-z_][a-z0-9_]*") ? name : Sql.name(name);
    }

    private static String name(String database, String schema) {
        return nameOf(database) + (database.isEmpty() || schema.isEmpty() ? "" : "/") + schema;
    }

    private static List<String> orBlank(List<String> names) {
        return names.isEmpty() ? List.of("") : names;
    }
}
