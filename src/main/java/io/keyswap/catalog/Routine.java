package io.keyswap.catalog;

import io.keyswap.routine.Definition;
import java.util.List;

/**
 * A user's function or procedure whose body is text, so that pg_depend knows nothing of what it reads.
 *
 * @param signatureBytes the signature as a bytea, since in a SQL_ASCII database it need not be text
 * @param inDefault whether a default of the closure's tables calls it
 * @param triggers those on the closure's tables and views that run it
 */
public record Routine(
        Definition definition,
        String signatureBytes,
        boolean owned,
        String owner,
        boolean securityDefiner,
        String arguments,
        String result,
        boolean inExtension,
        boolean inDefault,
        List<Trigger> triggers) {
    public record Trigger(long table, boolean enabled, List<String> transitionTables, List<String> arguments) {}

    public String signature() {
        return definition.signature();
    }

    public String source() {
        return definition.source();
    }

    public List<Long> triggerOn() {
        return triggers.stream().map(Trigger::table).distinct().toList();
    }
}
