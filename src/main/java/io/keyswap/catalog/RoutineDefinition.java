package io.keyswap.catalog;

import io.keyswap.db.Tokens;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that it takes to make a function or procedure again.
 *
 * @param uses the OIDs of what it depends on, with a row type as its relation
 */
public record RoutineDefinition(
        long oid,
        String signature,
        boolean aggregate,
        String definition,
        String owner,
        boolean owned,
        boolean inExtension,
        @Nullable String comment,
        boolean hasOwnGrants,
        List<Grant> grants,
        List<Long> uses,
        boolean usedByView) {
    /** A routine as PostgreSQL prints it, with one type of the key or the other. */
    public record Form(String signature, String definition) {
        /** The start of the statement, up to and with the type of the result. */
        public String header() {
            return definition.substring(0, definition.indexOf("\n LANGUAGE "));
        }

        /** The statement without a body that is a string: all that PostgreSQL binds to other objects. */
        public String bound() {
            return definition.split("\nAS \\$", 2)[0];
        }

        /** With its schema. */
        public String name() {
            Tokens tokens = Tokens.of(signature);
            return tokens.text(0, tokens.list().indexOf("("));
        }

        public List<String> argumentTypes() {
            return List.of(signature
                    .substring(name().length() + 1, signature.length() - 1)
                    .split(","));
        }
    }

    public Form form() {
        return new Form(signature, definition);
    }

    /** For a transaction that is undone: frees the name, whatever depends on the routine. */
    public String setAside() {
        return "ALTER ROUTINE " + signature + " RENAME TO keyswap_trial_" + oid;
    }
}
