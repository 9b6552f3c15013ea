package io.keyswap.strategy.column;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static io.keyswap.testing.Journeys.assertSame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.Keyswap;
import io.keyswap.model.Finish;
import io.keyswap.model.Listener;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Work that was begun by hand, or in a database that has since been dumped and restored. */
class TakingOverTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");
    private static final String SCHEMA = """
            create table orders (gone int, id KEY primary key, note text);
            alter table orders drop gone;
            create table lines (order_id KEY not null references orders);
            create index on lines (order_id);
            insert into orders select generate_series(1, 300);
            insert into lines select id from orders;
            """;
    private static final String WRITES =
            "insert into orders (id) values (900); insert into lines (order_id) values (900);";

    private final List<String> said = new ArrayList<>();
    private final Keyswap heard = keyswap.with(Settings.defaults().listener(new Listener() {
        @Override
        public void notice(String message) {
            said.add(message);
        }

        @Override
        public void stepStarted(String step) {
            said.add(step);
        }
    }));

    @Test
    void startsAfreshAndSeesWhenAllIsDone() {
        database.execute(SCHEMA.replace("KEY", "int"));

        heard.run(WIDEN.adopt(true), Stage.CUTOVER);

        assertThat(said).contains("Found no earlier work, so the migration starts afresh.");
        assertFinishesAsIfBuilt(database);
        database.execute("alter table orders add oldid int");
        Outcome again = keyswap.run(WIDEN.adopt(true), Stage.CUTOVER);
        assertThat(again.changed()).isFalse();
        assertThat(again.message()).contains("All is done already", "left the column oldid");
    }

    @Test
    void takesOverHalfABackfillItsTriggerAndAnInvalidIndex() {
        database.execute(SCHEMA.replace("KEY", "int") + """
                alter table orders add newid bigint not null default 0;
                create function copy_id() returns trigger language plpgsql as $$
                begin
                  -- keep in step
                  NEW.newid := NEW.id;
                  return NEW;
                end $$;
                create trigger copy_id before insert or update on orders for each row execute function copy_id();
                update orders set note = null where id <= 100""");
        assertThatThrownBy(() -> database.execute("create unique index concurrently half_built on orders (newid)"))
                .hasMessageContaining("could not create unique index");

        heard.run(WIDEN.adopt(true), Stage.CUTOVER);

        assertThat(String.join("\n", said))
                .contains("column public.orders.newid", "copy trigger copy_id", "invalid index half_built");
        assertFinishesAsIfBuilt(database);
    }

    @Test
    void keepsFinishedIndexesAndMendsWrongValues() {
        database.execute(SCHEMA.replace("KEY", "int") + """
                alter table orders add newid bigint;
                alter table lines add neworder_id bigint;
                update orders set newid = id;
                update lines set neworder_id = case order_id when 7 then 8 else order_id end;
                create unique index ready_key on orders (newid);
                create index ready_reference on lines (neworder_id);
                alter table orders add check (newid is not null) not valid;
                alter table lines add foreign key (neworder_id) references orders (newid)""");
        List<String> built = database.column("select oid from pg_class where relname like 'ready%'");

        keyswap.run(WIDEN.adopt(true), Stage.CUTOVER);

        assertThat(database.column("select oid from pg_class where relname in ('orders_pkey', 'lines_order_id_idx')"))
                .containsExactlyInAnyOrderElementsOf(built);
        assertFinishesAsIfBuilt(database);
    }

    @Test
    void mendsShuffledValuesUnderAUniqueIndex() {
        database.execute(SCHEMA.replace("KEY", "int") + """
                alter table orders add newid bigint unique;
                update orders set newid = 301 - id""");

        keyswap.run(WIDEN.adopt(true), Stage.CUTOVER);

        assertFinishesAsIfBuilt(database);
    }

    @Test
    void refusesATriggerThatDoesMoreThanCopy() {
        database.execute(SCHEMA.replace("KEY", "int") + """
                alter table orders add newid bigint;
                create function both_jobs() returns trigger language plpgsql
                  as 'begin new.newid := new.id; new.note := lower(new.note); return new; end';
                create trigger both_jobs before insert on orders for each row execute function both_jobs()""");

        assertEnds(REFUSED, () -> keyswap.run(WIDEN.adopt(true), Stage.VERIFY))
                .hasMessageContaining("Trigger both_jobs");
    }

    @ParameterizedTest
    @EnumSource(names = {"PREPARE", "CUTOVER"})
    void resumesAfterADumpAndRestore(Stage reached, @TempDir Path folder) throws InterruptedException {
        String dump = folder.resolve("dump").toString();
        assumeTrue(
                run("pg_dump", "--schema-only", "--file", dump, database.url()).isEmpty(),
                "no pg_dump for this server");
        database.execute(SCHEMA.replace("KEY", "int"));
        keyswap.run(WIDEN, reached);

        try (TestDatabase restored = TestDatabase.create()) {
            assertThat(run("pg_dump", "--format=custom", "--file", dump, database.url()))
                    .isEmpty();
            assertThat(run("pg_restore", "--exit-on-error", "--dbname", restored.url(), dump))
                    .isEmpty();
            Keyswap resumed = Keyswap.using(restored.dataSource());
            if (reached == Stage.CUTOVER) {
                resumed.rollback("orders");
            }
            resumed.run(WIDEN, Stage.CUTOVER);
            assertFinishesAsIfBuilt(restored);
        }
    }

    private static void assertFinishesAsIfBuilt(TestDatabase subject) {
        subject.execute(WRITES);
        Keyswap.using(subject.dataSource()).finish("orders", Finish.PLAIN);
        try (TestDatabase direct = TestDatabase.create()) {
            direct.execute(SCHEMA.replace("KEY", "bigint") + WRITES);
            assertSame("after finalize", subject.fingerprint(), direct.fingerprint());
        }
    }

    /** Gives what went wrong, or nothing. */
    private static String run(String... command) throws InterruptedException {
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            return process.waitFor() == 0 ? "" : "failed: " + output;
        } catch (IOException missing) {
            return missing.toString();
        }
    }
}
