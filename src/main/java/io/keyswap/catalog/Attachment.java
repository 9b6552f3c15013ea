package io.keyswap.catalog;

import org.jspecify.annotations.Nullable;

/**
 * A trigger, rule or policy.
 *
 * @param parent the trigger that this one is a partition's copy of
 * @param enabled {@code O} for the origin, {@code A} always, {@code R} on replicas or {@code D} disabled
 * @param onAnyUpdate whether an UPDATE of any column sets it off
 * @param missingPrivilege what this role lacks to create the trigger, as GRANT takes it
 */
public record Attachment(
        Kind kind,
        long oid,
        long relation,
        String name,
        String definition,
        @Nullable Long parent,
        String enabled,
        boolean onAnyUpdate,
        boolean beforeRow,
        @Nullable String comment,
        @Nullable String constraintComment,
        @Nullable String missingPrivilege) {
    public enum Kind {
        TRIGGER("pg_trigger"),
        RULE("pg_rewrite"),
        POLICY("pg_policy");

        private final String catalog;

        Kind(String catalog) {
            this.catalog = catalog;
        }

        public String catalog() {
            return catalog;
        }
    }

    public boolean isTrigger() {
        return kind == Kind.TRIGGER;
    }

    public boolean isDisabled() {
        return enabled.equals("D");
    }
}
