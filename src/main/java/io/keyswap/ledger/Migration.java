package io.keyswap.ledger;

import io.keyswap.model.Spec;
import io.keyswap.model.State;
import java.time.Instant;
import java.util.Map;

/**
 * One row of the ledger.
 *
 * @param tableName the table's present name, written as in SQL
 * @param origin JSON that planning defines
 */
public record Migration(
        long id,
        long table,
        String tableName,
        State state,
        Spec spec,
        String origin,
        Map<String, String> originals,
        Instant updatedAt) {}
