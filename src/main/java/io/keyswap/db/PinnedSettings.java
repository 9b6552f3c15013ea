package io.keyswap.db;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The settings under which keyswap works, whatever the role, the database or the client has chosen. */
public final class PinnedSettings {
    /** These change how SQL is printed and read. DateStyle keeps its order, which no ISO date depends on. */
    public static final Map<String, String> LANGUAGE = Collections.unmodifiableMap(new TreeMap<>(Map.of(
            "standard_conforming_strings", "on",
            "quote_all_identifiers", "off",
            "DateStyle", "ISO",
            "IntervalStyle", "postgres",
            "extra_float_digits", "3",
            "bytea_output", "hex",
            "array_nulls", "on",
            "transform_null_equals", "off",
            "xmloption", "content",
            "lc_monetary", "C")));

    /** With these on, Citus would distribute the ledger and the helper tables. */
    public static final Map<String, String> LOCAL_TABLES =
            Map.of("citus.enable_schema_based_sharding", "off", "citus.use_citus_managed_tables", "off");

    /** Timeouts would break long steps, and the rest would change what a step does or how long it takes. */
    private static final Map<String, String> EXECUTION = Map.ofEntries(
            Map.entry("statement_timeout", "0"),
            Map.entry("transaction_timeout", "0"),
            Map.entry("idle_in_transaction_session_timeout", "0"),
            Map.entry("idle_session_timeout", "0"),
            Map.entry("default_transaction_isolation", "read committed"),
            Map.entry("default_transaction_read_only", "off"),
            Map.entry("row_security", "off"),
            Map.entry("default_tablespace", ""),
            Map.entry("default_table_access_method", "heap"),
            Map.entry("plpgsql.extra_errors", "none"),
            Map.entry("enable_tidscan", "on"),
            Map.entry("jit", "off"));

    private PinnedSettings() {}

    public static Map<String, String> all() {
        Map<String, String> all = new TreeMap<>(LANGUAGE);
        all.putAll(EXECUTION);
        return all;
    }

    /** Runs a statement that holds the user's own SQL as psql would, inside one of keyswap's transactions. */
    public static List<String> lifted(String statement) {
        List<String> statements = new ArrayList<>();
        Stream.concat(LANGUAGE.keySet().stream(), Stream.of("timezone"))
                .forEach(name -> statements.add("SET LOCAL " + name + " TO DEFAULT"));
        statements.add(statement);
        LANGUAGE.forEach((name, value) -> statements.add("SET LOCAL " + name + " = " + Sql.literal(value)));
        return statements;
    }
}
