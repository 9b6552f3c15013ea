package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.KeyswapException;
import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two spellings of a UUID are two live rows, and would be one row of the copy. */
class CollidingSpellingsTest extends MigrationTest {
    private static final Spec SPEC = Spec.table("tags").to("uuid").strategy("copy");
    private static final String KEY = "'a0000000-0000-4000-8000-000000000001'";

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "VERIFY   | lower(%s) | upper(%s)",
                "VERIFY   | upper(%s) | translate(%s, chr(45), '')",
                "BACKFILL | upper(%s) | lower(%s)",
                "PREPARE  | lower(%s) | upper(%s)"
            })
    void aSecondSpellingStopsTheCutoverAndItsDeletionKeepsTheFirst(Stage stage, String first, String second) {
        create(first.formatted(KEY));
        keyswap.run(SPEC, stage);

        database.execute("insert into tags values (" + second.formatted(KEY) + ", 'second')");
        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.run(SPEC, Stage.CUTOVER))
                .hasMessageContaining("000000000001");
        database.execute("delete from tags where name = 'second'");
        keyswap.run(SPEC, Stage.CUTOVER);

        assertThat(database.column("select name from tags where id = " + KEY)).containsExactly("first");
    }

    @Test
    void twoSpellingsThatWereBothCopiedStopTheIndexBuildUntilOneIsDeleted() {
        create(KEY);
        database.execute("insert into tags values (upper(" + KEY + "), 'second')");

        assertEnds(KeyswapException.Kind.FAILED, () -> keyswap.run(SPEC.scan(false), Stage.CUTOVER))
                .hasMessageContaining("000000000001");
        database.execute("delete from tags where name = 'second'");
        keyswap.run(SPEC, Stage.CUTOVER);

        assertThat(database.column("select name from tags")).containsExactly("first");
    }

    @Test
    void aKeyThatIsRespelledIsCopiedOnce() {
        create("upper(" + KEY + ")");
        keyswap.run(SPEC, Stage.INDEX);

        database.execute("update tags set id = lower(id)");
        keyswap.run(SPEC, Stage.CUTOVER);

        assertThat(database.column("select name from tags where id = " + KEY)).containsExactly("first");
    }

    @Test
    void aSpellingThatOutlivesItsKeyStillCollides() {
        create("upper(" + KEY + ")");
        database.execute("create table uses (tag text primary key); insert into uses select id from tags");
        Spec spec = SPEC.reference(new Reference("uses.tag", null));
        keyswap.run(spec, Stage.VERIFY);
        database.execute("delete from tags; insert into uses values (" + KEY + ")");

        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.run(spec, Stage.CUTOVER))
                .hasMessageContaining("000000000001");
    }

    private void create(String key) {
        database.execute(
                "create table tags (id text primary key, name text); insert into tags values (" + key + ", 'first')");
    }
}
