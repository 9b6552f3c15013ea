package io.keyswap.lifecycle;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static io.keyswap.model.KeyswapException.Kind.USAGE;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SeveralKeysTest extends MigrationTest {
    private static final Spec BOTH =
            Spec.table("orders").alongWith(List.of("users")).to("bigint");

    @BeforeEach
    void load() {
        database.execute("""
                create table orders (id serial primary key);
                create table users (user_id smallserial primary key);
                create table links (id serial primary key, order_id int references orders, user_id smallint references users);
                create table codes (code text primary key);
                create table pairs (a int, b int, primary key (a, b))""");
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns", "copy"})
    void anyOfItsTablesNamesTheMigration(String strategy) {
        keyswap.run(BOTH.strategy(strategy), Stage.PREPARE);
        assertEnds(REFUSED, () -> keyswap.run(Spec.table("links").to("bigint"), Stage.VERIFY))
                .hasMessageContaining("other options");
        assertEnds(REFUSED, () -> keyswap.run(BOTH.alongWith(List.of("links")), Stage.VERIFY))
                .hasMessageContaining("other options");
        keyswap.run(Spec.table("links"), Stage.BACKFILL);
        keyswap.run(Spec.table("users").to("bigint"), Stage.VERIFY);
        keyswap.cutover("links");

        database.execute("alter table users rename to people; select setval('users_user_id_seq', 40000)");
        assertThat(keyswap.status()).singleElement().satisfies(status -> {
            assertThat(status.keys()).containsExactly("public.orders.id", "public.people.user_id");
            assertThat(status.rollbackPossible()).isFalse();
        });
        assertEnds(USAGE, () -> keyswap.finish("people", new Finish("legacy", false)));
        assertThat(keyswap.finish("people", Finish.PLAIN).changed()).isTrue();
        assertThat(keyswap.finish("links", Finish.PLAIN).changed()).isFalse();
        assertThat(keyswap.run(Spec.table("links").to("bigint"), Stage.PREPARE)
                        .status()
                        .keys())
                .containsExactly("public.links.id");
    }

    @Test
    void refusesWhatCannotBeCombined() {
        assertEnds(USAGE, () -> keyswap.plan(BOTH.generate("uuid7")))
                .hasMessageContaining("--generate works on one key");
        assertEnds(USAGE, () -> keyswap.plan(BOTH.alongWith(List.of("codes"))))
                .hasMessageContaining("public.codes.code would go from text");
        assertEnds(USAGE, () -> keyswap.plan(BOTH.to("smallint")))
                .hasMessageContaining("public.orders.id would go from integer");
        assertEnds(USAGE, () -> keyswap.plan(BOTH.alongWith(List.of("pairs"))))
                .hasMessageContaining("as in public.pairs.a");
        assertEnds(USAGE, () -> keyswap.plan(BOTH.alongWith(List.of("links.order_id"))))
                .hasMessageContaining("as in public.links.id");

        keyswap.run(Spec.table("users").to("bigint"), Stage.PREPARE);
        assertEnds(REFUSED, () -> keyswap.run(BOTH, Stage.VERIFY))
                .hasMessageContaining("unfinished migration of public.users");
        assertThat(keyswap.status("links")).isEmpty();
    }
}
