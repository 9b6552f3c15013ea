package io.keyswap.ledger;

import static org.jooq.impl.DSL.field;
import static org.jooq.impl.DSL.name;
import static org.jooq.impl.DSL.table;

import io.keyswap.db.Json;
import io.keyswap.db.SqlFailure;
import java.sql.SQLException;
import java.time.OffsetDateTime;
import java.util.function.Function;
import org.jooq.DSLContext;
import org.jooq.Field;
import org.jooq.JSONB;
import org.jooq.Query;
import org.jooq.Record;
import org.jooq.SQLDialect;
import org.jooq.Table;
import org.jooq.conf.MappedSchema;
import org.jooq.conf.RenderMapping;
import org.jooq.exception.DataAccessException;
import org.jooq.impl.DSL;

/** The ledger's tables, and the way to them. */
final class Tables {
    static {
        System.setProperty("org.jooq.no-logo", "true");
        System.setProperty("org.jooq.no-tips", "true");
    }

    /** Stands for the schema of whichever ledger is in use. */
    private static final String SCHEMA = "keyswap";

    static final Table<Record> MIGRATIONS = table(name(SCHEMA, "migration"));
    static final Table<Record> MEMBERS = table(name(SCHEMA, "member"));
    static final Table<Record> CONTROLS = table(name(SCHEMA, "control"));
    static final Table<Record> BACKFILLS = table(name(SCHEMA, "backfill"));
    static final Table<Record> PENDING = table(name(SCHEMA, "pending"));
    static final Table<Record> EVENTS = table(name(SCHEMA, "event"));

    static final Field<Long> ID = number("id");
    static final Field<Long> MIGRATION = number("migration");
    static final Field<OffsetDateTime> UPDATED_AT = field(name("updated_at"), OffsetDateTime.class);

    private Tables() {}

    static Field<Long> number(String column) {
        return field(name(column), Long.class);
    }

    static Field<String> text(String column) {
        return field(name(column), String.class);
    }

    static Field<Boolean> flag(String column) {
        return field(name(column), Boolean.class);
    }

    static Field<JSONB> json(String column) {
        return field(name(column), JSONB.class);
    }

    static JSONB jsonOf(Object value) {
        return JSONB.valueOf(Json.write(value));
    }

    /** A column of type regclass or oid, as a number. */
    static Field<Long> oid(String column) {
        return field("{0}::oid::bigint", Long.class, name(column));
    }

    static Field<Long> asOid(long oid) {
        return field("{0}::oid", Long.class, DSL.inline(oid));
    }

    static <T> T run(Ledger ledger, Function<DSLContext, T> work) {
        try {
            return work.apply(DSL.using(ledger.session().connection(), SQLDialect.POSTGRES, mapping(ledger)));
        } catch (DataAccessException failure) {
            SQLException cause = failure.getCause(SQLException.class);
            throw cause == null ? failure : new SqlFailure(cause);
        }
    }

    /** For a transaction that is sent in one round trip. */
    static String text(Ledger ledger, Query query) {
        return DSL.using(SQLDialect.POSTGRES, mapping(ledger)).renderInlined(query);
    }

    private static org.jooq.conf.Settings mapping(Ledger ledger) {
        return new org.jooq.conf.Settings()
                .withRenderMapping(new RenderMapping()
                        .withSchemata(new MappedSchema().withInput(SCHEMA).withOutput(ledger.schema())));
    }
}
