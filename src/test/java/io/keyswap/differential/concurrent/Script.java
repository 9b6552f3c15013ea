package io.keyswap.differential.concurrent;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What the migrated database has been sent, for psql. What psql cannot do in one session is a comment. */
final class Script {
    private final StringBuffer text = new StringBuffer();

    void statements(List<String> statements) {
        statements.forEach(sql -> text.append(sql + (sql.startsWith("copy ") ? "\\.\n" : ";\n")));
    }

    void command(String arguments) {
        text.append("\\! keyswap " + arguments + "\n");
    }

    void comment(String comment) {
        text.append("-- " + comment.replace("\n", "\n-- ") + "\n");
    }

    Path save(String name) {
        try {
            return Files.writeString(Path.of("target", name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
