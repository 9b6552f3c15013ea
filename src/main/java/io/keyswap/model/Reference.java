package io.keyswap.model;

import org.jspecify.annotations.Nullable;

/**
 * A column that holds the key without a foreign key.
 *
 * @param column {@code TABLE.COLUMN}, written as in SQL
 * @param when for a polymorphic column, the SQL condition that picks the rows that refer to this key
 */
public record Reference(String column, @Nullable String when) {}
