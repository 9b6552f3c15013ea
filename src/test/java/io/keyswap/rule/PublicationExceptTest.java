package io.keyswap.rule;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.Keyswap;
import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A publication of all tables, which from PostgreSQL 19 may leave some out. */
class PublicationExceptTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("secrets").to("bigint");
    private static final String PUBLISH =
            "create publication partner for all tables except (table secrets, drafts), all sequences";

    @BeforeEach
    void createTables() {
        assumeTrue(database.majorVersion() >= 19);
        database.execute("""
                create table secrets (id serial primary key);
                create table drafts (id int);
                create table news (id int primary key);
                insert into secrets default values""");
    }

    @Test
    void theLedgerIsStillAHazardAndACopyIsRefused() {
        database.executeAsSuperuser(PUBLISH);

        assertEnds(REFUSED, () -> keyswap.run(WIDEN.strategy("copy").allow("publication"), Stage.VERIFY))
                .hasMessageContaining("leaves out public.secrets with EXCEPT");
        assertEnds(REFUSED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContaining("sends those of the schema keyswap");

        keyswap.run(WIDEN.allow("publication"), Stage.CUTOVER);
        keyswap.finish("secrets", Finish.PLAIN);
        assertThat(published()).containsExactly("news");
    }

    @Test
    void aSuperusersRollbackKeepsTheException() {
        keyswap.run(WIDEN.strategy("copy"), Stage.CUTOVER);
        database.executeAsSuperuser(PUBLISH);

        Keyswap.using(database.superuserDataSource()).rollback("secrets");

        assertThat(published()).containsExactly("news");
        assertThat(database.column("select schemaname from pg_publication_tables where tablename = 'secrets'"))
                .isEmpty();
        assertThat(database.value("select puballsequences from pg_publication")).isEqualTo("t");
    }

    @Test
    void anOwnersRollbackSaysWhatASuperuserHasToRun() {
        keyswap.run(WIDEN.strategy("copy"), Stage.CUTOVER);
        database.executeAsSuperuser(PUBLISH);

        keyswap.rollback("secrets");

        String summary = keyswap.status("secrets").orElseThrow().summary();
        assertThat(summary).contains("Leave public.secrets out of publication partner again");
        database.executeAsSuperuser(summary.substring(summary.indexOf("DO $")));
        assertThat(published()).containsExactly("news");
        assertThat(keyswap.status("secrets").orElseThrow().summary()).doesNotContain("partner");
    }

    private List<String> published() {
        return database.column("select tablename from pg_publication_tables where schemaname = 'public'");
    }
}
