package io.keyswap.rule;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Values that name a copied table by its OID. */
class StoredOidsTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("visits").to("bigint");
    private static final Spec COPY = WIDEN.strategy("copy");

    @Test
    void areAHazardWhereverTheyAreStored() {
        database.execute("""
                create table visits (id serial primary key);
                create domain relation as regclass;
                create type watch as (since date, what relation[]);
                create table followed (one regclass, other regclass, several regclass[], own relation, nested watch[],
                    shape regtype, plain oid, later regclass[] default '{visits}');
                insert into followed values ('visits', 'followed', '{followed, visits_pkey}', 'visits',
                    array[row(null, '{visits}')::watch], 'visits[]', 'visits'::regclass, null)""");
        database.executeAsSuperuser("create table secret (one regclass)");

        assertThat(found(WIDEN)).isEmpty();
        assertThat(found(COPY))
                .containsExactly(
                        "HAZARD public.followed.one",
                        "HAZARD public.followed.several",
                        "HAZARD public.followed.own",
                        "HAZARD public.followed.nested",
                        "HAZARD public.followed.shape",
                        "HAZARD the default of public.followed.later",
                        "WARNING public.followed.plain",
                        "WARNING public.secret.one");
        assertEnds(REFUSED, () -> keyswap.run(COPY.scan(false), Stage.VERIFY))
                .hasMessageContaining("public.followed.one");
        keyswap.run(COPY.allow("stored-oid"), Stage.CUTOVER);
        keyswap.rollback("visits");
    }

    private List<String> found(Spec spec) {
        return keyswap.plan(spec).findings().stream()
                .filter(finding -> finding.code().equals("stored-oid"))
                .map(finding -> finding.severity() + " " + finding.object())
                .toList();
    }
}
