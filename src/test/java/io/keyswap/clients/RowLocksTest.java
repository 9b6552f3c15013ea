package io.keyswap.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.Table;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.UUID;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.DynamicUpdate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The warning row-lock, held against the locks that the server takes. */
class RowLocksTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");
    private static final String SCHEMA = """
            create table flyway_schema_history ();
            create table orders (id int primary key, code text, note text);
            create table lines (order_id int references orders);
            create function keep() returns trigger language plpgsql as 'begin return new; end';
            insert into orders values (1, 'a', 'new');
            """;

    @MappedSuperclass
    abstract static class Order {
        @Id
        int id;

        String code = "";
        String note = "";
    }

    @Entity
    @Table(name = "orders")
    static class WholeOrder extends Order {}

    @Entity
    @DynamicUpdate
    @Table(name = "orders")
    static class DynamicOrder extends Order {}

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            create unique index on orders (code)                             | code | public.orders.code
            create unique index on orders (id, code) include (note)          | code | public.orders.code
            create index on orders (code)                                    | code |
            create unique index on orders (code) where id > 0                | code |
            create unique index on orders (lower(code))                      | code |
            alter table orders add slug text generated always as (lower(code)) stored unique | note | public.orders.slug
            alter table orders add unique (code); alter table lines drop constraint lines_order_id_fkey | code |
            alter table orders add unique (code); create trigger t before update of id on orders for each row execute function keep() | code |
            alter table orders add unique (code); create trigger update before insert on orders for each row execute function keep() | code | public.orders.code
            alter table orders add unique (code); create trigger t after update on orders for each row execute function keep() | code | public.orders.code
            """)
    void warnsJustWhereAnUpdateStartsToWait(String setup, String column, String named) throws SQLException {
        database.execute(SCHEMA + setup);
        Runnable update = () -> database.execute(
                "set lock_timeout = '100ms'; update orders set %1$s = %1$s where id = 1".formatted(column));
        List<String> warned = keyswap.plan(WIDEN).findings().stream()
                .filter(finding -> finding.code().equals("row-lock"))
                .flatMap(finding -> finding.evidence().stream())
                .toList();
        boolean waitedBefore = waitsForANewLine(update);

        keyswap.run(WIDEN, Stage.PREPARE);

        assertThat(warned).isEqualTo(named == null ? List.of() : List.of(named));
        assertThat(!waitedBefore && waitsForANewLine(update)).isEqualTo(named != null);
    }

    @Test
    void hibernateWaitsUnlessItUpdatesDynamically() throws SQLException {
        database.execute(SCHEMA + "alter table orders add unique (code)");
        database.set("lock_timeout = '100ms'");
        try (SessionFactory factory =
                JavaClient.sessionFactory(database.dataSource(), WholeOrder.class, DynamicOrder.class)) {
            assertThat(waitsForANewLine(() -> save(factory, WholeOrder.class))).isFalse();

            keyswap.run(WIDEN, Stage.PREPARE);

            assertThat(waitsForANewLine(() -> save(factory, WholeOrder.class))).isTrue();
            assertThat(waitsForANewLine(() -> save(factory, DynamicOrder.class)))
                    .isFalse();
        }
    }

    private static void save(SessionFactory factory, Class<? extends Order> entity) {
        factory.inTransaction(
                session -> session.find(entity, 1).note = UUID.randomUUID().toString());
    }

    private boolean waitsForANewLine(Runnable update) throws SQLException {
        try (Connection other = database.dataSource().getConnection();
                Statement statement = other.createStatement()) {
            statement.execute("begin; insert into lines (order_id) values (1)");
            Throwable failure = catchThrowable(update::run);
            statement.execute("rollback");
            if (failure != null) {
                assertThat(failure).hasStackTraceContaining("lock timeout");
            }
            return failure != null;
        }
    }
}
