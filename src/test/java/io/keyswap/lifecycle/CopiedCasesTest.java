package io.keyswap.lifecycle;

import io.keyswap.testing.Case;
import io.keyswap.testing.Journeys;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The cases that are written for shadow columns, with copies instead. */
@Tag("slow")
class CopiedCasesTest {
    static List<Case> cases() {
        return CasesTest.wanted(Case.in(CasesTest.FOLDER).stream()
                .filter(example -> !example.copies() && example.header("only").isEmpty())
                .map(Case::copied));
    }

    @ParameterizedTest(name = "{0}", allowZeroInvocations = true)
    @MethodSource("cases")
    void matchesBlockingDdlOrIsRefused(Case example) {
        Journeys.check(example);
    }
}
