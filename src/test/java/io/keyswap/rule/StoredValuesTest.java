package io.keyswap.rule;

import static io.keyswap.model.KeyswapException.Kind.FAILED;
import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.keyswap.model.Finding;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A stored generated value outlives its function, and so it must outlive a migration. */
class StoredValuesTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("bills").to("bigint");
    private static final Spec PUBLIC_ID = Spec.table("bills").addColumn("uid").generate("uuid4");

    static List<Spec> inPlace() {
        return List.of(
                WIDEN.scan(false), PUBLIC_ID, PUBLIC_ID.generator(key -> "00000000-0000-4000-8000-00000000000" + key));
    }

    @BeforeEach
    void createBills() {
        levyOf(10);
        database.execute("""
                create table bills (id serial primary key, net int,
                    levy numeric(6, 2) generated always as (levy(net)) stored,
                    shown json generated always as ((net::text)::json) stored);
                insert into bills (net) values (100), (0), (null)""");
    }

    @Test
    void aValueThatItsFunctionNoLongerGivesIsRefusedUntilItIsRenewed() {
        levyOf(4);
        Set<String> before = database.fingerprint();

        for (Spec spec :
                List.of(WIDEN, WIDEN.scan(false), WIDEN.strategy("copy").scan(false), PUBLIC_ID)) {
            assertEnds(REFUSED, () -> keyswap.run(spec, Stage.CUTOVER))
                    .hasMessageContainingAll("1 of 3 values in public.bills.levy", "public.levy(net)");
        }
        assertThat(database.fingerprint()).isEqualTo(before);

        database.execute("update bills set net = net");
        assertThat(keyswap.plan(WIDEN).findings())
                .filteredOn(finding -> finding.code().equals("stored-value"))
                .extracting(Finding::severity, Finding::object)
                .containsExactly(tuple(Finding.Severity.WARNING, "public.bills.levy"));
        keyswap.run(WIDEN, Stage.CUTOVER);
        assertThat(levy()).isEqualTo("25.00");
    }

    @ParameterizedTest
    @MethodSource("inPlace")
    void theBackfillStopsAtAFunctionThatWasReplacedAfterPrepare(Spec spec) {
        keyswap.run(spec, Stage.PREPARE);
        levyOf(4);

        assertEnds(FAILED, () -> keyswap.run(spec, Stage.VERIFY))
                .hasMessageContainingAll("public.bills.levy", "put back the function");
        assertThat(levy()).isEqualTo("10.00");

        levyOf(10);
        keyswap.run(spec, Stage.CUTOVER);
        assertThat(levy()).isEqualTo("10.00");
    }

    @Test
    void aFunctionThatIsReplacedLaterStopsCutoverButNoRollback() {
        keyswap.run(WIDEN, Stage.VERIFY);
        levyOf(4);
        assertEnds(REFUSED, () -> keyswap.cutover("bills")).hasMessageContaining("public.bills.levy");

        levyOf(10);
        keyswap.cutover("bills");
        levyOf(4);
        keyswap.rollback("bills");
        assertThat(levy()).isEqualTo("10.00");
    }

    @Test
    void aFunctionThatFailsForOldRowsIsRefused() {
        levyOf(0);

        assertEnds(REFUSED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContainingAll("public.bills.levy", "division by zero");
    }

    private void levyOf(int divisor) {
        database.execute("create or replace function levy(int) returns int immutable language sql as 'select $1 / "
                + divisor + "'");
    }

    private String levy() {
        return database.value("select levy from bills where id = 1");
    }
}
