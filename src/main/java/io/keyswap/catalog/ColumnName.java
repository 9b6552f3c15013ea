package io.keyswap.catalog;

/** A column, by its table's OID and its current name. */
public record ColumnName(long table, String name) {}
