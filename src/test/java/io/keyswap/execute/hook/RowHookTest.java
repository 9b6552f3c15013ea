package io.keyswap.execute.hook;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.RowHook;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RowHookTest extends MigrationTest {
    private static final Spec SHORT_IDS =
            Spec.table("images").addColumn("short_id").generate("base62:8");
    private static final Spec UUIDS = Spec.table("images").generate("uuid7");
    private static final int ROWS = 300;

    private final Store store = new Store();

    /** Objects by name, and what happens while one is being copied. */
    private static final class Store implements RowHook {
        final Set<String> objects = new HashSet<>();
        final Map<String, Set<String>> offered = new HashMap<>();
        Function<Row, Optional<Result>> interference = row -> Optional.empty();

        @Override
        public List<String> columns() {
            return List.of("storage_key", "width");
        }

        @Override
        public List<Result> prepare(List<Row> batch) {
            return batch.stream()
                    .map(row -> {
                        offered.computeIfAbsent(row.oldValue(), none -> new HashSet<>())
                                .add(row.newValue());
                        assertThat(objects).contains(row.columns().get("storage_key"));
                        objects.add(row.newValue());
                        return interference.apply(row).orElse(Result.set(Map.of("storage_key", row.newValue())));
                    })
                    .toList();
        }

        @Override
        public List<Result> cleanUp(List<Row> batch) {
            batch.forEach(row -> objects.remove(row.columns().get("storage_key")));
            return Collections.nCopies(batch.size(), Result.DONE);
        }

        @Override
        public List<Result> discard(List<Row> batch) {
            batch.forEach(row -> objects.remove(row.newValue()));
            return Collections.nCopies(batch.size(), Result.DONE);
        }
    }

    @BeforeEach
    void images() {
        // Rows share objects, as they do where the name is a hash of the content.
        database.execute("create table images (id serial primary key, storage_key text not null, width int);"
                + "insert into images (storage_key) select 'hash' || n % 100 from generate_series(1, " + ROWS + ") n");
        store.objects.addAll(database.column("select storage_key from images"));
    }

    private void assertRenamedAfter(String column) {
        assertThat(database.column("select storage_key from images where storage_key <> " + column + "::text"))
                .isEmpty();
        assertThat(store.objects)
                .containsExactlyInAnyOrderElementsOf(database.column("select storage_key from images"));
        assertThat(store.offered.values()).allMatch(values -> values.size() == 1);
        assertThat(database.column("select id from keyswap.delivery")).isEmpty();
    }

    @Test
    void aFailingRowIsReportedAndBlocksCutoverAndKeepsItsValue() {
        store.interference = row -> Optional.ofNullable(Map.of(
                        "5", RowHook.Result.failed("no such object"),
                        "6", RowHook.Result.set(Map.of("width", "wide")),
                        "7", RowHook.Result.set(Map.of("id", "1")))
                .get(row.oldValue()));
        Spec spec = SHORT_IDS.rowHook(store);
        assertEnds(KeyswapException.Kind.FAILED, () -> keyswap.run(spec, Stage.CUTOVER))
                .hasMessageContainingAll(
                        "3 of the rows", "5: no such object", "6: invalid input", "7: the hook set id");
        assertThat(database.column("select id from images where short_id is null order by 1"))
                .containsExactly("5", "6", "7");
        assertThat(store.objects).contains("hash1");
        assertThat(keyswap.status("images").orElseThrow().summary()).contains("3 of them have failed");
        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.cutover("images"));
        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.run(SHORT_IDS, Stage.CUTOVER))
                .hasMessageContaining("with a row hook");

        store.interference = row -> Optional.empty();
        keyswap.run(spec, Stage.CUTOVER);
        assertRenamedAfter("short_id");
    }

    @Test
    void theApplicationMayChangeOrDeleteARowWhileTheHookHasIt() {
        store.objects.add("replaced");
        store.interference = row -> {
            if (row.oldValue().equals("1") && !row.columns().containsValue("replaced")) {
                database.execute("set lock_timeout = 500; update images set storage_key = 'replaced' where id = 1;"
                        + "delete from images where id = 2");
            }
            return Optional.empty();
        };
        keyswap.run(SHORT_IDS.rowHook(store), Stage.CUTOVER);
        assertRenamedAfter("short_id");
    }

    @Test
    void abortKeepsAColumnThatObjectsAreNamedAfter() {
        keyswap.run(SHORT_IDS.rowHook(store), Stage.VERIFY);
        assertThat(keyswap.abort("images").message()).contains("column stays");
        assertRenamedAfter("short_id");
    }

    @Test
    void aPrimaryKeysOldObjectsStayUntilFinalize() {
        Spec spec = UUIDS.rowHook(store);
        store.interference = row -> Optional.of(RowHook.Result.failed("later"))
                .filter(failure -> row.oldValue().equals("9"));
        assertEnds(KeyswapException.Kind.FAILED, () -> keyswap.run(spec, Stage.VERIFY))
                .hasMessageContaining("9: later");
        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.cutover("images"))
                .hasMessageContaining("9: later");
        store.interference = row -> Optional.empty();
        database.execute("insert into images (storage_key) values ('hash1')");
        keyswap.run(spec, Stage.CUTOVER);
        keyswap.rollback("images");
        database.execute("insert into images (storage_key) values ('hash2')");
        keyswap.run(spec, Stage.CUTOVER);
        keyswap.finish("images", Finish.PLAIN);
        assertThat(store.objects).contains("hash1");

        assertThat(keyswap.run(spec, Stage.VERIFY).changed()).isTrue();
        assertRenamedAfter("id");
        assertThat(store.offered).hasSize(ROWS + 2);
        assertThat(database.definitions()).noneMatch(fact -> fact.contains("id$"));
    }

    @Test
    void cancelInterruptsAHookThatHangs() {
        Spec spec = SHORT_IDS.rowHook(batch -> {
            keyswap.cancel();
            new CountDownLatch(1).await();
            return List.of();
        });
        assertEnds(KeyswapException.Kind.FAILED, () -> keyswap.run(spec, Stage.VERIFY))
                .hasMessageContaining("Stopped");
        assertThat(Thread.currentThread().isInterrupted()).isFalse();
    }
}
