package io.keyswap.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Event;
import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.Case;
import io.keyswap.testing.MigrationTest;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each file in {@code src/test/ledgers} is a dump of a database in which a release left three migrations: of
 * {@code orders}, {@code users} and {@code images}. These files are never made again.
 */
class StoredFormatsTest extends MigrationTest {
    private static final String LINKS = "select o.note || l.note from orders o join lines l on l.order_id = o.id"
            + " union all select u.name || p.title from users u join posts p on p.user_id = u.id order by 1";

    static Stream<Case> dumps() {
        return Case.in(Path.of("src/test/ledgers")).stream();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("dumps")
    void whatAReleaseStoredGoesOnToTheEnd(Case dump) {
        database.execute(dump.text());
        List<String> links = database.column(LINKS);
        assertThat(keyswap.status()).hasSize(3);
        for (Spec spec : List.of(
                Spec.table("orders").to("uuid").stripPrefix("ord_"),
                Spec.table("users").generate("uuid7"),
                Spec.table("images").addColumn("short_id").generate("base62:8"))) {
            keyswap.rollback(spec.table());
            keyswap.run(spec, Stage.CUTOVER);
            assertThat(keyswap.verify(spec.table()).inStep()).isTrue();
            keyswap.finish(spec.table(), Finish.PLAIN);
            assertThat(keyswap.history(spec.table())).extracting(Event::action).contains("prepare", "finalize");
        }
        assertThat(database.column(LINKS)).hasSize(6).isEqualTo(links);
        assertThat(database.definitions()).noneMatch(fact -> fact.contains("id$"));
    }
}
