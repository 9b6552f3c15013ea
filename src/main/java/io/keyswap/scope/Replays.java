package io.keyswap.scope;

import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.step.Side;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The answers of the trials.
 *
 * @param plainer definitions without the casts that only the old type needs, by their printed text
 * @param queries views, triggers, rules and policies on the side that is not live, by key
 */
public record Replays(
        Map<String, String> plainer,
        Map<String, Replay> queries,
        Map<Subject, Map<TableTrial.Probe, Replay>> tables,
        Redefinitions definitions) {
    public static final Replays NONE = new Replays(Map.of(), Map.of(), Map.of(), Redefinitions.NONE);

    /** A table as it is while the given side is live. */
    public record Subject(long table, Side side) {}

    public Optional<Replay> query(String key) {
        return Optional.ofNullable(queries.get(key));
    }

    public Replay probe(long table, Side side, TableTrial.Probe probe) {
        return Objects.requireNonNull(
                tables.getOrDefault(new Subject(table, side), Map.of()).get(probe), () -> "no trial of " + probe);
    }
}
