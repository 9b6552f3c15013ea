package io.keyswap.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the files in runbooks/, with only their waits cut short. */
@Tag("slow")
class ExampleRunbooksTest {
    private final TestDatabase database = TestDatabase.create();

    @TempDir
    Path folder;

    @AfterEach
    void drop() {
        database.close();
    }

    @Test
    void trackingevents() throws IOException {
        database.execute("""
                create table trackingevents (id text primary key default 'trk_' || gen_random_uuid());
                create table trackingeventdetails (trackingeventid text references trackingevents);
                insert into trackingevents select from generate_series(1, 5);
                insert into trackingeventdetails select id from trackingevents""");
        String file = withoutWaits("trackingevents.yaml");

        assertThat(keyswap("plan", file).exits(0).out()).contains("trackingeventdetails", "Gate before cutover");
        keyswap("run", file).exits(4);
        keyswap("approve", file).exits(0);
        assertThat(keyswap("run", file).exits(0).err()).contains("now has uuid keys");
        keyswap("verify", file).exits(0);
        assertThat(keyswap("history", file).exits(0).out()).contains("approve", "health-passed");

        assertThat(types("trackingeventdetails", "trackingeventid")).isEqualTo("uuid");
    }

    @Test
    void intToBigint() throws IOException {
        database.execute("""
                create table orders (id serial primary key);
                create table products (id int generated always as identity primary key);
                create table order_items (order_id int references orders, product_id int references products);
                insert into orders default values;
                insert into products default values;
                insert into order_items values (1, 1)""");
        String file = withoutWaits("int-to-bigint.yaml");

        assertThat(keyswap("run", file).exits(4).out()).contains("orders did not finish");
        keyswap("approve", file).exits(0);
        keyswap("run", file).exits(4);
        keyswap("approve", file).exits(0);
        keyswap("run", file).exits(0);

        assertThat(types("order_items", "order_id")).isEqualTo("bigint");
        assertThat(types("order_items", "product_id")).isEqualTo("bigint");
    }

    @Test
    void expression() {
        database.execute("""
                create sequence invoice_numbers start 1042;
                create table invoices (id text primary key default 'INV-' || nextval('invoice_numbers'));
                insert into invoices default values""");
        String file = "runbooks/expression.yaml";

        keyswap("run", file).exits(0);
        keyswap("cutover", file).exits(0);
        assertThat(database.value("select id from invoices")).isEqualTo("1042");
        keyswap("rollback", file).exits(0);

        assertThat(database.value("select id from invoices")).isEqualTo("INV-1042");
    }

    @Test
    void generatedUuid() throws IOException {
        database.execute("""
                create table users (id serial primary key, created_at timestamptz not null default now());
                create table audit_log (user_id int);
                insert into users default values;
                insert into audit_log values (1)""");
        String file = withoutWaits("generated-uuid.yaml");

        keyswap("run", file).exits(4);
        keyswap("approve", file).exits(0);
        keyswap("run", file).exits(0);
        Invocation.start(database, "finalize", "--yes", "-f", file).exits(0);
        keyswap("run", file).exits(0);

        assertThat(types("users", "id")).isEqualTo("uuid");
        assertThat(database.value("select legacy_id from users join audit_log on user_id = id"))
                .isEqualTo("1");
    }

    @Test
    void tenants() throws IOException {
        for (String schema : new String[] {"acme", "globex", "internal"}) {
            database.execute(
                    "create schema %s; create table %<s.tickets (id serial primary key); insert into %<s.tickets default values"
                            .formatted(schema));
        }

        Invocation run = keyswap("run", withoutWaits("tenants.yaml")).exits(0);

        assertThat(run.out().lines().skip(1).map(line -> line.split(" ")[0]))
                .containsExactly("internal", "acme", "globex");
        assertThat(types("globex.tickets", "id")).isEqualTo("bigint");
    }

    /** No time for health checks, a window that is always open, and an exit with 4 at each approval. */
    private String withoutWaits(String name) throws IOException {
        String text = Files.readString(Path.of("runbooks", name))
                .replaceAll("for: \\d+m", "for: 0")
                .replaceAll("days: .*, zone", "from: '00:00', to: '00:00', zone")
                .replace("approve: true", "approve: true\n    timeout: 0")
                .replaceAll("(?m): approve$", ": {approve: true, timeout: 0}");
        return Files.writeString(folder.resolve(name), text).toString();
    }

    private Invocation keyswap(String command, String file) {
        return Invocation.start(database, command, "-f", file);
    }

    private String types(String table, String column) {
        return database.value("select distinct pg_typeof(" + column + ") from " + table);
    }
}
