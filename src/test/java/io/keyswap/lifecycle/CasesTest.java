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

/** Every file in {@code src/test/cases}. {@code -Dcases=REGEX} picks some. */
class CasesTest {
    static List<Case> cases() {
        Predicate<String> wanted =
                Pattern.compile(System.getProperty("cases", "")).asPredicate();
        return Case.in(Path.of("src/test/cases")).stream()
                .flatMap(example -> example.copies() || !example.header("only").isEmpty()
                        ? Stream.of(example)
                        : Stream.of(example, example.copied()))
                .filter(example -> wanted.test(example.name()))
                .toList();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void matchesBlockingDdlOrIsRefused(Case example) {
        Journeys.check(example);
    }
}
