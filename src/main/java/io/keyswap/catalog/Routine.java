package io.keyswap.catalog;

import java.util.List;

/** A user's function or procedure whose body is text, so that pg_depend knows nothing of what it reads. */
public record Routine(
        String signature,
        String language,
        boolean procedure,
        boolean owned,
        boolean securityDefiner,
        String arguments,
        String result,
        String source,
        boolean takesAnyRow,
        List<Long> triggerOn) {}
