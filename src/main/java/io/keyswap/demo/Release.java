package io.keyswap.demo;

import io.keyswap.PrefixedUuid;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.UUID;

/** A version of the demo's application. Each knows one shape of key, and sees it through its own schema of views. */
enum Release {
    OLD("v1", "old, text keys"),
    NEW("v2", "new, uuid keys");

    static final String PREFIX = "trk_";

    private final String schema;
    private final String description;

    Release(String schema, String description) {
        this.schema = schema;
        this.description = description;
    }

    String schema() {
        return schema;
    }

    String label() {
        return description + ", search_path " + schema;
    }

    /** The key as this version binds it. */
    Object key(UUID id) {
        return switch (this) {
            case OLD -> new PrefixedUuid(PREFIX, id).toString();
            case NEW -> id;
        };
    }

    /** Reads the first column, and fails unless it has exactly the shape that this version expects. */
    UUID read(ResultSet rows) throws SQLException {
        if (!rows.next()) {
            throw new SQLException("A row is missing.");
        }
        UUID id = PrefixedUuid.parse(PREFIX, rows.getString(1)).uuid();
        if (!key(id).equals(rows.getObject(1))) {
            throw new SQLException("A key has the other version's shape: " + rows.getString(1));
        }
        return id;
    }
}
