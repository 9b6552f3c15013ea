package io.keyswap.conversion;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.db.Sql;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import org.junit.jupiter.api.Test;

class TextToUuidTest extends MigrationTest {
    private static final String USUAL = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";

    /** Near misses of the usual spelling, each judged by PostgreSQL's own cast. */
    @Test
    void convertsExactlyWhatPostgresqlReadsAndNeverFails() {
        database.execute("""
                create function cast_or_null(text) returns uuid language plpgsql
                  as $$ begin return $1::uuid; exception when others then return null; end $$;
                create table spellings as
                  select overlay('%s' placing letters from place for length) as bare
                  from generate_series(1, 37) place, generate_series(0, 1) length, unnest('{"",-,F,g,é,"{"," "}'::text[]) letters;
                insert into spellings values ('{%1$s}'), (replace('%1$s', '-', '')), ('');
                """.formatted(USUAL));
        for (String prefix : List.of("", "trk_", "a-%\\'é")) {
            TextToUuid conversion = new TextToUuid(prefix);
            String value = "(" + Sql.literal(prefix) + " || bare)";
            assertThat(database.column("select bare from spellings where " + conversion.forward(value)
                            + " is distinct from cast_or_null(bare)"))
                    .as(prefix)
                    .isEmpty();
            assertThat(database.column("select distinct bare from spellings where not " + conversion.isUnusual(value)))
                    .containsExactly(USUAL);
        }
        assertThat(database.value("select " + new TextToUuid("trk_").forward("'trkX" + USUAL + "'")))
                .isNull();
    }
}
