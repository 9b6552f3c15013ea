package io.keyswap;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ManualLinksTest {
    private static final Path README = Path.of("README.md");
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)#?([^)]*)\\)");

    static List<Path> pages() throws IOException {
        List<Path> pages = new ArrayList<>(List.of(README, Path.of("CONTRIBUTING.md")));
        for (String folder : List.of("docs", "runbooks")) {
            try (Stream<Path> files = Files.list(Path.of(folder))) {
                files.filter(file -> file.toString().endsWith(".md")).forEach(pages::add);
            }
        }
        return pages;
    }

    @ParameterizedTest
    @MethodSource("pages")
    void theReadmeListsThePageAndItsLinksLeadSomewhere(Path page) throws IOException {
        if (!page.equals(README)) {
            assertThat(Files.readString(README)).contains(page.getFileName() + ")");
        }
        for (MatchResult link : LINK.matcher(Files.readString(page)).results().toList()) {
            Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
            assertThat(target).as("%s in %s", link.group(), page).exists();
            if (!link.group(2).isEmpty()) {
                assertThat(anchors(target)).as("%s in %s", link.group(), page).contains(link.group(2));
            }
        }
    }

    @Test
    void eachInvariantOfACopyNamesATestThatExists() throws IOException {
        String page = Files.readString(Path.of("docs/copy-invariants.md"));
        List<MatchResult> tests =
                Pattern.compile("`(\\w+Test)\\.(\\w+)`").matcher(page).results().toList();

        assertThat(tests).isNotEmpty().allSatisfy(test -> assertThat(
                        Path.of("src/test/java/io/keyswap/strategy/copy", test.group(1) + ".java"))
                .content()
                .contains("void " + test.group(2) + "("));
    }

    private static List<String> anchors(Path page) throws IOException {
        return Files.readAllLines(page).stream()
                .filter(line -> line.startsWith("#"))
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .strip()
                        .replace(' ', '-'))
                .toList();
    }
}
