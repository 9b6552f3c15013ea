package io.keyswap.runbook.shell;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the commands that a shell script is sure to run. It stops at the first construct that could change which those
 * are, such as a condition or an assignment, so it may miss a command and never makes one up.
 */
final class SimpleCommands {
    private static final String WORD = "(?:[^\\s'\"\\\\;&|<>()`]|\\\\.|'[^']*+'|\"(?:[^\"\\\\`]|\\\\.)*+\")++";

    /** A blank, a comment or a redirection; then an operator; then a word. */
    private static final Pattern TOKEN = Pattern.compile(
            "\\G(?:[ \\t]++|\\\\\\n|#[^\\n]*+|\\d?(?:>>|[<>]&?)[ \\t]*+" + WORD + "|(&&|\\|\\||[;&|\\n])|(" + WORD
                    + "))",
            Pattern.DOTALL);

    private static final Pattern ASSIGNMENT = Pattern.compile("(?s)(?!PATH=)\\w+=.*");
    private static final Set<String> PREFIXES = Set.of("!", "exec", "env", "nohup", "nice");
    private static final Set<String> UNFORESEEABLE =
            Set.of("if", "for", "while", "until", "case", "{", ".", "eval", "export", "alias", "exit", "read");

    /**
     * @param words as they are written, with their quotes
     * @param before the script up to this command
     */
    record Command(List<String> words, String before) {}

    private SimpleCommands() {}

    static List<Command> of(String script) {
        List<Command> found = new ArrayList<>();
        List<String> words = new ArrayList<>();
        int start = 0;
        int listStart = 0;
        boolean continues = false;
        Matcher token = TOKEN.matcher(script + "\n");
        while (token.find()) {
            String operator = token.group(1);
            if (token.group(2) != null) {
                words.add(token.group(2));
                continues = false;
            } else if (operator != null && !continues) {
                List<String> bare = withoutPrefixes(words);
                if (operator.equals("||")) {
                    // The script has its own answer to a failure.
                    return found.subList(0, listStart);
                }
                if (!words.isEmpty()
                        && (bare.isEmpty() || bare.get(0).contains("=") || UNFORESEEABLE.contains(bare.get(0)))) {
                    return found;
                }
                if (!bare.isEmpty()) {
                    found.add(new Command(bare, script.substring(0, start)));
                }
                continues = operator.equals("&&") || operator.equals("|");
                listStart = continues ? listStart : found.size();
                start = token.end();
                words.clear();
            }
        }
        // What is left has an argument that is computed, or is a function's name.
        if (words.size() > 1 && !script.contains("||") && words.get(0).matches("[^=]*/[^=]*")) {
            found.add(new Command(List.of(words.get(0)), script.substring(0, start)));
        }
        return found;
    }

    private static List<String> withoutPrefixes(List<String> words) {
        int first = 0;
        while (first < words.size()) {
            String word = words.get(first);
            int skipped = word.equals("timeout")
                    ? 2
                    : PREFIXES.contains(word) || ASSIGNMENT.matcher(word).matches() ? 1 : 0;
            if (skipped == 0
                    || (first + 1 < words.size() && words.get(first + 1).startsWith("-"))) {
                break;
            }
            first = Math.min(words.size(), first + skipped);
        }
        return List.copyOf(words.subList(first, words.size()));
    }
}
