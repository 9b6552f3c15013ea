package io.keyswap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrefixedUuidTest {
    private static final String BARE = "c4ca4238-a0b9-2382-8dcc-509a6f75849b";

    @ParameterizedTest
    @ValueSource(
            strings = {
                BARE,
                "C4CA4238-A0B9-2382-8DCC-509A6F75849B",
                "c4ca4238a0b923828dcc509a6f75849b",
                "c4ca-4238-a0b9-2382-8dcc-509a-6f75-849b",
                "{" + BARE + "}"
            })
    void readsEverySpellingWithOrWithoutThePrefixAndPrintsOne(String spelling) {
        assertThat(PrefixedUuid.parse("trk_", spelling))
                .isEqualTo(PrefixedUuid.parse("trk_", "trk_" + spelling))
                .isEqualTo(new PrefixedUuid("trk_", UUID.fromString(BARE)))
                .hasToString("trk_" + BARE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "trk_", "shp_" + BARE, "TRK_" + BARE, "trk_trk_" + BARE, BARE + "\n", "{" + BARE, "1-2-3-4-5"
            })
    void rejectsAnythingElse(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> PrefixedUuid.parse("trk_", text))
                .withMessage("Expected a UUID, bare or after \"trk_\".");
    }

    @Test
    void aBareUuidMayBeginLikeThePrefix() {
        assertThat(PrefixedUuid.parse("c4", BARE))
                .isEqualTo(PrefixedUuid.parse("c4", "c4" + BARE))
                .hasToString("c4" + BARE);
    }

    @Test
    void needsOnlyTheJdk() {
        assertThat(new ClassFileImporter().importClass(PrefixedUuid.class).getDirectDependenciesFromSelf())
                .isNotEmpty()
                .allMatch(use -> use.getTargetClass().getPackageName().startsWith("java."));
    }
}
