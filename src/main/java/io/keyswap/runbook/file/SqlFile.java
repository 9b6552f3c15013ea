package io.keyswap.runbook.file;

import io.keyswap.model.KeyswapException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads a file of SQL statements that a flag or a runbook names. */
public final class SqlFile {
    private static final int MAX_BYTES = 4 << 20;

    private SqlFile() {}

    public static String read(Path file) {
        try {
            if (Files.size(file) > MAX_BYTES) {
                throw KeyswapException.usage(
                        file + " is larger than 4 MB. Keep only the definitions that must change.");
            }
            return Files.readString(file).replaceFirst("^\\uFEFF", "");
        } catch (NoSuchFileException e) {
            throw KeyswapException.usage("There is no file " + file + ". Check its name.");
        } catch (CharacterCodingException e) {
            throw KeyswapException.usage(file + " is not text in UTF-8. Save it in that encoding.");
        } catch (IOException e) {
            throw KeyswapException.usage("Cannot read " + file + ". Check that it is a file that you may read.");
        }
    }
}
