package io.keyswap.catalog;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The server, and this role's standing on it.
 *
 * @param version the major version
 * @param searchPath the user's own
 * @param workingPath the one on which keyswap runs, and so also the functions in users' indexes and constraints
 * @param definitionPath the one on which printed definitions are read again
 * @param blindStandbys the receivers of WAL that do not report their snapshots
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
        String workingPath,
        String definitionPath,
        Map<String, String> userSettings,
        boolean readOnlyByDefault,
        List<String> blindStandbys,
        List<String> logicalSlots,
        List<String> closedTablespaces,
        List<String> defaultGrantees,
        @Nullable String uuidOsspSchema,
        boolean uuidOsspUsable,
        boolean uuidOsspAvailable) {}
