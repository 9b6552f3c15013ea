package io.keyswap.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** A list of released facts, one on each line. A build may have more of them, and must not have fewer. */
final class Promises {
    /** The jar to record, in place of testing this build. */
    static final Optional<Path> RELEASED_JAR = Optional.ofNullable(System.getProperty("released.jar"))
            .map(jar -> Path.of(jar).toAbsolutePath());

    private Promises() {}

    static void assertKept(String list, Collection<String> facts) throws IOException {
        Path file = Path.of("src/test/released", list);
        if (RELEASED_JAR.isPresent()) {
            Set<String> all = new TreeSet<>(facts);
            if (Files.exists(file)) {
                all.addAll(Files.readAllLines(file));
            }
            Files.write(file, all);
        }
        assertThat(Files.readAllLines(file))
                .isNotEmpty()
                .filteredOn(promise -> !facts.contains(promise))
                .as("lines of %s that are no longer true", file)
                .isEmpty();
    }
}
