package io.keyswap.lifecycle;

import io.keyswap.testing.Case;
import io.keyswap.testing.Journeys;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every file in {@code src/test/cases}, with the strategy that it names. {@code -Dcases=REGEX} picks some. */
class CasesTest {
    static final Path FOLDER = Path.of("src/test/cases");

    static List<Case> cases() {
        return wanted(Case.in(FOLDER).stream());
    }

    static List<Case> wanted(Stream<Case> all) {
        Predicate<String> wanted =
                Pattern.compile(System.getProperty("cases", "")).asPredicate();
        return all.filter(example -> wanted.test(example.name())).toList();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void matchesBlockingDdlOrIsRefused(Case example) {
        Journeys.check(example);
    }
}
