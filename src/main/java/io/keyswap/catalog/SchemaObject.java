package io.keyswap.catalog;

/**
 * A table, function or other object that keeps its schema from being dropped.
 *
 * @param type its kind, as ALTER takes it
 * @param sql its qualified name, with a routine's arguments
 */
public record SchemaObject(String schema, String type, String sql) {}
