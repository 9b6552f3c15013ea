package io.keyswap.scan;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The command line that deals with a finding. */
record Commands(UnaryOperator<String> shellWord) {

    /** Empty for a column outside the primary key. */
    Optional<String> plan(KeyColumn key, String type, String prefix) {
        String table = key.keyTable();
        if (table == null) {
            return Optional.empty();
        }
        List<String> words = new ArrayList<>(List.of("keyswap", "plan", table, "--to", type));
        if (key.composite()) {
            words.addAll(List.of("--column", key.name()));
        }
        if (prefix.startsWith("-")) {
            words.add("--strip-prefix=" + prefix);
        } else if (!prefix.isEmpty()) {
            words.addAll(List.of("--strip-prefix", prefix));
        }
        return Optional.of(words.stream().map(shellWord).collect(joining(" ")));
    }

    /** A sequence holds one row, so widening it needs no migration. */
    String widen(Counter sequence) {
        return "psql -c "
                + shellWord.apply("ALTER SEQUENCE " + sequence.name() + " AS bigint NO "
                        + (sequence.ascending() ? "MAXVALUE" : "MINVALUE"));
    }
}
