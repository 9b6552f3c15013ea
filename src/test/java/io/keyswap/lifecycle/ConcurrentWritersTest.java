package io.keyswap.lifecycle;

import static io.keyswap.testing.KeyChange.TABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.KeyChange;
import io.keyswap.testing.MigrationTest;
import io.keyswap.testing.Writers;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ConcurrentWritersTest extends MigrationTest {
    @ParameterizedTest
    @EnumSource
    void goesThereAndBackAndThereAgainWithNoErrorAndNoLostWrite(KeyChange change) {
        thereAndBackAndThereAgain(change, change.spec());
    }

    @Tag("slow")
    @ParameterizedTest
    @EnumSource(names = {"SERIAL", "IDENTITY", "PREFIXED_UUID", "EXPRESSION"})
    void doesTheSameWithCopies(KeyChange change) {
        thereAndBackAndThereAgain(change, change.spec().strategy("copy"));
    }

    private void thereAndBackAndThereAgain(KeyChange change, Spec spec) {
        database.execute(change.schema(2000) + KeyChange.TRIGGER);
        try (Writers writers = Writers.start(database)) {
            List<Runnable> commands = List.of(
                    () -> keyswap.run(spec, Stage.CUTOVER),
                    () -> keyswap.rollback(TABLE),
                    () -> keyswap.cutover(TABLE));
            for (Runnable command : commands) {
                command.run();
                writers.awaitCommits(10);
                assertThat(keyswap.verify(TABLE).inStep()).isTrue();
            }
            keyswap.finish(TABLE, Finish.PLAIN);
            writers.stopAndCheck();
        }
        assertThat(database.value("select pg_typeof(parent_id) from children limit 1"))
                .isEqualTo(spec.to().orElseThrow());
    }

    @Test
    void theWritersNoticeALostRowAndACrossedLink() {
        database.execute(KeyChange.SERIAL.schema(2000));
        try (Writers writers = Writers.start(database)) {
            database.execute("""
                    delete from children where tag = 7;
                    update children set parent_id = 9 where tag = 8""");
            assertThatThrownBy(writers::stopAndCheck)
                    .hasMessageContainingAll("missing:    child 7 of 7", "child 8 of 9 but meant for 8");
        }
    }
}
