package io.keyswap.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The server, and this role's standing on it.
 *
 * @param version the major version
 * @param closedTablespaces those in which this role may not create anything
 * @param defaultGrantees roles that default privileges give access to relations that this role creates
 */
public record Server(
        int version,
        String login,
        String role,
        String database,
        boolean standby,
        boolean mayCreateSchemas,
        boolean mayCreateTemporaryTables,
        List<String> searchPath,
        List<String> closedTablespaces,
        List<String> defaultGrantees,
        @Nullable String uuidOsspSchema,
        boolean uuidOsspAvailable) {}
