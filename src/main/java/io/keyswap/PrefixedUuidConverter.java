package io.keyswap;

import java.util.UUID;
import org.jooq.Converter;
import org.jspecify.annotations.Nullable;

/** Lets jOOQ read and write a {@code uuid} column as {@link PrefixedUuid}s of one entity. */
public final class PrefixedUuidConverter implements Converter<UUID, PrefixedUuid> {
    private static final long serialVersionUID = 1L;

    private final String prefix;

    public PrefixedUuidConverter(String prefix) {
        this.prefix = prefix;
    }

    @Override
    public @Nullable PrefixedUuid from(@Nullable UUID stored) {
        return stored == null ? null : new PrefixedUuid(prefix, stored);
    }

    /** Throws {@link IllegalArgumentException} for the id of another entity. */
    @Override
    public @Nullable UUID to(@Nullable PrefixedUuid id) {
        return id == null ? null : id.uuidFor(prefix);
    }

    @Override
    public Class<UUID> fromType() {
        return UUID.class;
    }

    @Override
    public Class<PrefixedUuid> toType() {
        return PrefixedUuid.class;
    }
}
