package io.keyswap.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.keyswap.model.Outcome;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.testing.MigrationTest;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RollbackTest extends MigrationTest {
    @Test
    void aCutoverThatIsStillValidatingGivesWay() {
        database.execute("""
                create table orders (id serial primary key);
                create table lines (order_id int references orders);
                insert into orders default values; insert into lines values (1)""");
        keyswap.run(Spec.table("orders").to("bigint"), Stage.VERIFY);
        database.executeAsSuperuser("""
                create function slow() returns event_trigger language plpgsql as $$
                begin
                  if current_query() ~ 'VALIDATE' and current_query() !~ 'RENAME' and (select attlen from pg_attribute
                      where attrelid = 'orders'::regclass and attname = 'id') = 8 then
                    perform pg_sleep(100);
                  end if;
                end $$;
                create event trigger slow on ddl_command_start execute function slow()""");
        CompletableFuture<Outcome> cutover =
                CompletableFuture.supplyAsync(() -> keyswap.cutover("orders"), task -> new Thread(task).start());
        await().until(() -> keyswap.status("orders").orElseThrow().state() == State.SWAPPED);

        keyswap.rollback("orders");

        assertThat(cutover.join().message()).contains("A rollback has started");
        assertThat(database.value("select convalidated from pg_constraint where conname = 'lines_order_id_fkey'"))
                .isEqualTo("t");
    }
}
