package io.keyswap.runbook.shell;

import io.keyswap.db.ShellWord;
import io.keyswap.model.KeyswapException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;

/** Finds a command that cannot be run, without running it. The shell itself does the looking. */
public record CommandCheck(Path directory, Map<String, String> environment, StopSignal stop) {
    private static final Duration TIMEOUT = Duration.ofMinutes(1);
    private static final Pattern INTERPRETER = Pattern.compile("(.*/)?((ba|da|z)?sh|python[\\d.]*|ruby|node|perl|php)");

    /** Expanding these would run something, or needs a variable that is set only for the real run. */
    private static final Pattern UNKNOWN = Pattern.compile("(?s).*\\$(\\(|\\{?(KEYSWAP_|PG)).*");

    private static final String FUNCTIONS = """
            fail() { printf '%s\\n' "$1"; exit 1; }
            folder() { cd "$1" >/dev/null 2>&1 || fail "there is no folder $1 in $PWD"; }
            script() { [ -r "$1" ] || fail "there is no file $1 to read, as seen from $PWD"; }
            program() {
                case $1 in
                    */*) file=$1; script "$1"
                        [ -f "$1" ] && [ -x "$1" ] || fail "$1 is not an executable file. Run chmod +x on it" ;;
                    *) file=$(command -v -- "$1") || fail "there is no command $1 on the PATH" ;;
                esac
                case $file in */*) [ "$(head -c 2 "$file")" = '#!' ] || return 0 ;; *) return 0 ;; esac
                first=$(head -n 1 "$file")
                case $first in *"$(printf '\\r')") fail "$file has Windows line endings" ;; esac
                set -- ${first#??}
                case ${1:-sh}:${2:--} in */env:-* | */env:*=*) ;; */env:*) shift ;; esac
                command -v "${1:-sh}" >/dev/null || fail "$file starts with $first, and $1 is not installed"
            }
            """;

    /**
     * @param name how a message calls the command
     * @param earlier the text of other commands that run before it, and may make its files
     */
    public void require(String name, String command, String earlier) {
        if (Shell.WINDOWS || !Shell.canPass(command)) {
            return;
        }
        StringBuilder probe = new StringBuilder(FUNCTIONS + "/bin/sh -nc " + ShellWord.of(command) + "\n");
        for (SimpleCommands.Command one : SimpleCommands.of(command)) {
            Optional<String> line = probe(one.words(), earlier + "\n" + one.before());
            if (line.isEmpty() && one.words().get(0).equals("cd")) {
                break;
            }
            line.ifPresent(found -> probe.append(found).append('\n'));
        }
        List<String> said = new CopyOnWriteArrayList<>();
        if (new Shell(directory, stop)
                .run(probe.toString(), environment, TIMEOUT, said::add)
                .isPresent()) {
            throw KeyswapException.usage(
                    name + " cannot be run: "
                            + String.join(" ", said).replaceFirst("^/bin/sh: (\\d+: )?", "")
                            + ".\nCorrect it, and repeat the command. If it will be there by the time it runs, write eval before it.");
        }
    }

    private static Optional<String> probe(List<String> words, String earlier) {
        String program = words.get(0);
        String argument = words.size() > 1 ? words.get(1) : "-";
        if (program.equals("set")) {
            return Optional.of("(" + String.join(" ", words) + ") >/dev/null").filter(line -> !line.contains("$"));
        }
        if (program.equals("cd")) {
            return Optional.of("folder " + argument).filter(line -> isForeseeable(argument, earlier));
        }
        boolean runsFile = INTERPRETER.matcher(program).matches() && isForeseeable(argument, earlier);
        return Optional.of("program " + program + (runsFile ? "; script " + argument : ""))
                .filter(line -> isForeseeable(program, earlier));
    }

    /** A file that an earlier command has as an argument may be made or tested by that command. */
    private static boolean isForeseeable(String word, String earlier) {
        String name = word.replaceAll(".*/|['\"]", "");
        return !word.startsWith("-")
                && !UNKNOWN.matcher(word).matches()
                && !Pattern.compile("(?m)^\\h*\\S+\\h(.*[\\h/'\">])?" + Pattern.quote(name) + "(?![\\w.-])")
                        .matcher(earlier)
                        .find();
    }
}
