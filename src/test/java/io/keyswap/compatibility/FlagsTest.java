package io.keyswap.compatibility;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FlagsTest {
    private static final Pattern COMMAND = Pattern.compile("function _picocli_(\\w+)\\(\\).*");
    private static final Pattern FLAGS = Pattern.compile("\\s*local (flag|arg)_opts=\"(.+)\"");
    private static final Pattern CHOICES = Pattern.compile("\\s*local \\w+_option_args=\\((.+)\\) # (\\S+) values");

    /** The completion script lists every command and flag, so one command is enough. */
    @Test
    void keepsEveryReleasedFlag(@TempDir Path folder) throws IOException {
        List<String> facts = new ArrayList<>();
        try (KeyswapCommand completion = KeyswapCommand.start(folder, List.of("completion"))) {
            String command = "";
            for (String line : completion.output().lines().toList()) {
                Matcher start = COMMAND.matcher(line);
                Matcher flags = FLAGS.matcher(line);
                Matcher choices = CHOICES.matcher(line);
                if (start.matches()) {
                    command = start.group(1).replace('_', ' ') + " ";
                } else if (flags.matches()) {
                    for (String flag : words(flags.group(2))) {
                        facts.add(command + flag + (flags.group(1).equals("arg") ? " VALUE" : ""));
                    }
                } else if (choices.matches()) {
                    for (String choice : words(choices.group(1))) {
                        facts.add(command + choices.group(2) + "=" + choice);
                    }
                }
            }
        }

        Promises.assertKept("flags.txt", facts);
    }

    private static List<String> words(String quoted) {
        return List.of(quoted.replaceAll("['\"]", "").split(" "));
    }
}
