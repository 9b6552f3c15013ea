package io.keyswap.conversion;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A new value that is computed from the old one. Both directions give null, and never an error, for a value that
 * does not convert, so that no write of the application fails on their account.
 */
public interface Conversion {
    /** Whether a column of this base type has to change. */
    boolean changes(String baseType);

    String forward(String oldValue);

    String backward(String newValue, String oldBaseType);

    /** What is wrong with values that do not convert, to follow "N values in a column". */
    String problem();

    /** The new column's default, where it follows from the old one. */
    Optional<String> newDefault(String oldDefault);

    /** The old column's default, for a default that was set after cutover. */
    String oldDefault(String newDefault, String oldBaseType);

    /** Whether every old value converts, so that none needs checking. */
    default boolean isTotal() {
        return false;
    }

    /** Whether several old values can give the same new one. */
    default boolean mergesSpellings() {
        return false;
    }

    /** A test, much quicker than converting, that holds for most pairs that agree and for no other. */
    default Optional<String> surelyAgree(String oldValue, String newValue) {
        return Optional.empty();
    }

    /** A quick test that holds for every old value that may not convert, or may merge with another. */
    default String isUnusual(String oldValue) {
        return "true";
    }

    /** Statements that create the functions that the other methods' SQL calls. */
    default List<String> functions(List<String> oldBaseTypes, Map<String, String> userSettings) {
        return List.of();
    }
}
