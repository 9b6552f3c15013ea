package io.keyswap.scope;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.step.DurableId;
import io.keyswap.testing.MigrationTest;
import java.util.Set;
import org.junit.jupiter.api.Test;

class NamesTest extends MigrationTest {
    @Test
    void durableIdentifiersAreHashedAgainOnACollision() {
        DurableId table = DurableId.of("MyTable");

        assertThat(table).hasToString("id$eab7bf0b").isEqualTo(DurableId.of("mytable"));
        assertThat(table.avoiding(Set.of("id$eab7bf0b")::contains)).hasToString("id$858313ce");
        assertThat(table.part("Id")).hasToString("id$929aa2f4");
        assertThat(table.part("Id").avoiding(Set.of("id$929aa2f4")::contains)).hasToString("id$2c1b26d6");
    }

    @Test
    void aShadowWhoseNameIsTakenOrTooLongGetsItsDurableIdentifier() {
        String longest = "x".repeat(61);
        database.execute("""
                create table "MyTable" ("Id" int primary key, "newId" text, "id$929aa2f4" text);
                create table notes (owner int references "MyTable", %s int references "MyTable")""".formatted(longest));

        Plan plan = keyswap.plan(Spec.table("\"MyTable\"").to("bigint"));

        assertThat(plan.closure())
                .extracting(Plan.Member::shadow)
                .containsExactly(
                        "id$2c1b26d6",
                        "newowner",
                        DurableId.of("notes").part(longest).text());
    }
}
