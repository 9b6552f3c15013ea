package io.keyswap.step;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Steps that block nobody and do not depend on each other, for as many connections as there are workers. */
public record SideBySide(String description, List<Ddl> steps) implements Step {
    @Override
    public @Nullable DurableId table() {
        return null;
    }

    @Override
    public List<Lock> locks() {
        return steps.stream().flatMap(step -> step.locks().stream()).distinct().toList();
    }

    @Override
    public @Nullable String doneWhen() {
        return null;
    }

    @Override
    public List<String> sql(Duration lockTimeout) {
        return steps.stream().flatMap(step -> step.statements().stream()).toList();
    }
}
