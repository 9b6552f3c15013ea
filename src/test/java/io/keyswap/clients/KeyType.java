package io.keyswap.clients;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.UUID;

/** How an application holds the key. */
enum KeyType {
    INT(Orders.WithInt.class),
    LONG(Orders.WithLong.class),
    TEXT(Orders.WithText.class),
    UUID(Orders.WithUuid.class);

    private final Class<? extends Orders<?>> entity;

    KeyType(Class<? extends Orders<?>> entity) {
        this.entity = entity;
    }

    Class<? extends Orders<?>> entity() {
        return entity;
    }

    Object read(ResultSet row) throws SQLException {
        return switch (this) {
            case INT -> row.getInt("id");
            case LONG -> row.getLong("id");
            case TEXT -> row.getString("id");
            case UUID -> row.getObject("id", java.util.UUID.class);
        };
    }
}
