package io.keyswap.step;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import org.junit.jupiter.api.Test;

class PagePassesTest extends MigrationTest {
    @Test
    void mostRowsStayOnTheirPage() {
        database.execute("""
                create table wide (id serial primary key, note text) with (autovacuum_enabled = false);
                insert into wide (note) select repeat('x', 120) from generate_series(1, 20000);
                """);
        long before = Long.parseLong(database.value("select pg_relation_size('wide')"));

        keyswap.run(Spec.table("wide").to("bigint"), Stage.BACKFILL);

        assertThat(database.value("select count(*) from wide where newid = id")).isEqualTo("20000");
        assertThat(Long.parseLong(database.value("select pg_relation_size('wide')")))
                .isLessThan(before * 5 / 4);
    }

    @Test
    void everyScheduleLeavesTheLastPassSomethingAndMovesAMinority() {
        for (int rows = 0; rows <= 291; rows++) {
            List<Integer> limits = PassSchedule.rowsPerPage(rows, 8);
            assertThat(limits).hasSizeLessThan(20).allMatch(limit -> limit > 0);
            assertThat(limits.stream().mapToInt(Integer::intValue).sum()).isLessThan(Math.max(1, rows));
            if (rows > 4) {
                assertThat(limits.get(0)).as("moved of %d", rows).isLessThan(rows / 2);
            }
        }
    }
}
