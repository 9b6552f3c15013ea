package io.keyswap.model;

import java.util.List;

/**
 * Something that the operator should know before a migration.
 *
 * @param code a stable name for the kind of finding; for a hazard, the word that allows it
 * @param object what it is about, written as in SQL
 * @param advice the way forward
 * @param evidence offending values, statements or source lines
 */
public record Finding(
        Severity severity, String code, String object, String message, String advice, List<String> evidence) {
    public enum Severity {
        /** The migration cannot be done safely. */
        REFUSAL,
        /** The migration can hurt another system, and does not start until the code is allowed. */
        HAZARD,
        WARNING
    }

    public Finding {
        evidence = List.copyOf(evidence);
    }

    /** The message, its evidence and the advice, a line each. */
    public String text() {
        StringBuilder text = new StringBuilder(message);
        evidence.forEach(line -> text.append("\n  ").append(line));
        return text.append('\n').append(advice).toString();
    }
}
