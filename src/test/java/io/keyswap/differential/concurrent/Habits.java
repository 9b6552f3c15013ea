package io.keyswap.differential.concurrent;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The isolation level and the settings of one transaction. */
record Habits(String isolation, List<String> settings) {
    private static final List<String> SETTINGS = List.of(
            "datestyle = 'SQL, DMY'",
            "datestyle = 'German, DMY'",
            "datestyle = 'Postgres, MDY'",
            "intervalstyle = sql_standard",
            "intervalstyle = iso_8601",
            "timezone = 'Asia/Kolkata'",
            "timezone = 'Pacific/Chatham'",
            "extra_float_digits = -3",
            "extra_float_digits = 0",
            "bytea_output = escape",
            "search_path = ''",
            "search_path = pg_temp, public, pg_catalog",
            "lock_timeout = '50s'",
            "array_nulls = off",
            "quote_all_identifiers = on",
            "transform_null_equals = on",
            "enable_seqscan = off",
            "enable_indexscan = off",
            "plan_cache_mode = force_generic_plan");

    /** A trigger must leave these as it found them. */
    private static final String SHOW = Stream.concat(Stream.of("role"), SETTINGS.stream())
            .map(setting -> "current_setting('" + setting.split(" ", 2)[0] + "')")
            .distinct()
            .collect(Collectors.joining(", ", "select ", ""));

    /** Each trial has only some of the settings, so that a fault with one does not hide all the others. */
    static List<String> drawSettings(Dice dice) {
        return dice.some(dice.between(1, 8), SETTINGS);
    }

    static Habits draw(Dice dice, List<String> settings) {
        return new Habits(
                dice.pick("read committed", "repeatable read", "serializable"),
                dice.some(dice.between(0, settings.size()), settings));
    }

    Habits serializable() {
        return new Habits("serializable", settings);
    }

    String begin() {
        return "begin isolation level " + isolation + "; " + set(setting -> !setting.startsWith("datestyle"));
    }

    /** The driver hangs up if a round trip ends with a DateStyle other than ISO. */
    String apply(String statement) {
        String dateStyle = set(setting -> setting.startsWith("datestyle"));
        if (dateStyle.isEmpty() || statement.startsWith("copy ") || statement.startsWith("savepoint ")) {
            return statement;
        }
        return dateStyle + statement + "; set local datestyle = 'ISO'";
    }

    List<String> transaction(List<String> statements) {
        return Stream.of(Stream.of(begin()), statements.stream().map(this::apply), Stream.of(SHOW, "commit"))
                .flatMap(part -> part)
                .toList();
    }

    private String set(Predicate<String> which) {
        return settings.stream()
                .filter(which)
                .map(setting -> "set local " + setting + "; ")
                .collect(Collectors.joining());
    }
}
