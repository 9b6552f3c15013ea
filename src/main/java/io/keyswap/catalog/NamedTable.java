package io.keyswap.catalog;

import java.util.Set;

/**
 * A table that was looked for by its name.
 *
 * @param name in lower case, as are its columns
 * @param sql its qualified name, quoted where needed
 */
public record NamedTable(String schema, String name, String sql, Set<String> columns) {}
