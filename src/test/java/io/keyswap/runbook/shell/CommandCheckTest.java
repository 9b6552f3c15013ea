package io.keyswap.runbook.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.model.KeyswapException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@DisabledOnOs(OS.WINDOWS)
class CommandCheckTest {
    @TempDir
    private Path folder;

    @BeforeEach
    void write() throws IOException {
        Files.createDirectory(folder.resolve("sub"));
        script("good", "#!/bin/sh\ntouch ran\n");
        script("sub/a b", "#!/usr/bin/env sh\ntouch ran\n");
        script("windows", "#!/bin/sh\r\ntrue\r\n");
        script("foreign", "#!/usr/bin/env absent-language\n");
        Files.writeString(folder.resolve("plain"), "true\n");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            quoteCharacter = '~',
            value = {
                "./absent --now # no file ./absent",
                "absent-program # no command absent-program",
                "./plain # chmod +x",
                "./sub # not an executable file",
                "./windows # Windows line endings",
                "./foreign # absent-language is not installed",
                "sh absent.sh # no file absent.sh",
                "echo 'unclosed # yntax error",
                "echo start; ./good | absent-filter >log 2>&1 # absent-filter",
                "cd sub && ./plain # no file ./plain",
                "cd absent && ./good # no folder absent",
                "! A=1 timeout 5 ./absent # ./absent",
                "./absent $(date) # ./absent",
                "\"$HOME/absent tool\" \"$KEYSWAP_TABLE\" # absent tool"
            })
    void findsWhatCannotBeRun(String command, String reason) {
        assertThatThrownBy(() -> check(command))
                .isInstanceOf(KeyswapException.class)
                .hasMessageContaining(reason);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "./good; sh plain; exit 1",
                "cd sub\n./'a b' # absent",
                "echo 'a; absent' \"b | absent\" c\\;absent",
                "test -x ./absent && ./absent",
                "./absent && true || true",
                "./made-earlier",
                "./$KEYSWAP_TARGET.sh",
                "$(touch ran) \"$(touch ran)\" `touch ran`",
                "\"$(touch ran)/x\"",
                "PATH=sub:$PATH; 'a b'",
                "f() { true; }; f",
                "if false; then absent; fi",
                "cat <<END\nabsent words\nEND",
                "set -eu; true &&\n  true",
                "eval ./absent"
            })
    void passesWhatMayWorkAndRunsNothing(String command) {
        check(command);
        assertThat(folder.resolve("ran")).doesNotExist();
    }

    private void check(String command) {
        new CommandCheck(folder, System.getenv(), new StopSignal()).require("It", command, "cp good made-earlier");
    }

    private void script(String name, String text) throws IOException {
        assertThat(Files.writeString(folder.resolve(name), text).toFile().setExecutable(true))
                .isTrue();
    }
}
