package io.keyswap.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column of a table or view.
 *
 * @param baseType the type under any domains
 * @param domainRestricts whether its domain forbids nulls or has a default
 * @param identity {@code a} for always, {@code d} for by default, or empty
 * @param inheritedFrom the number of parents that it comes from
 * @param local whether the table declares it itself, so that it outlives its parent's
 * @param statistics its statistics target, or -1
 */
public record Column(
        String name,
        int number,
        String type,
        String baseType,
        boolean domainRestricts,
        @Nullable String collation,
        boolean notNull,
        @Nullable NotNull notNullConstraint,
        @Nullable String defaultExpression,
        String identity,
        boolean generated,
        boolean virtual,
        int inheritedFrom,
        boolean local,
        int statistics,
        List<String> options,
        @Nullable String storage,
        @Nullable String compression,
        @Nullable String comment,
        boolean labelled,
        List<Grant> grants) {
    /** From PostgreSQL 18, NOT NULL is a constraint with a name. */
    public record NotNull(
            String name,
            boolean valid,
            boolean noInherit,
            boolean local,
            @Nullable String comment) {}

    /** A column as ADD COLUMN makes it from a name and a type. */
    public static Column plain(String name, int number, String type) {
        return new Column(
                name, number, type, type, false, null, false, null, null, "", false, false, 0, true, -1, List.of(),
                null, null, null, false, List.of());
    }

    public Column withoutGrants() {
        return new Column(
                name,
                number,
                type,
                baseType,
                domainRestricts,
                collation,
                notNull,
                notNullConstraint,
                defaultExpression,
                identity,
                generated,
                virtual,
                inheritedFrom,
                local,
                statistics,
                options,
                storage,
                compression,
                comment,
                labelled,
                List.of());
    }

    public boolean holdsNoNulls() {
        return notNull && (notNullConstraint == null || notNullConstraint.valid());
    }

    public boolean isIdentity() {
        return !identity.isEmpty();
    }

    /** The type as it is written in CREATE TABLE. */
    public String declaration() {
        return collation == null ? type : type + " COLLATE " + collation;
    }
}
