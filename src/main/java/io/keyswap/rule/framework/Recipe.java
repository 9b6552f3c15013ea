package io.keyswap.rule.framework;

import io.keyswap.finding.Code;
import io.keyswap.model.Finding;
import java.util.ArrayList;
import java.util.List;

/** What to deploy before a migration, and what to do afterwards, in sentences and lines of code. */
final class Recipe {
    private final List<String> before = new ArrayList<>();
    private final List<String> code = new ArrayList<>();
    private final List<String> after = new ArrayList<>();

    void before(String sentence) {
        before.add(sentence);
    }

    /** The lines follow the last sentence of {@link #before}. */
    void code(List<String> lines) {
        code.addAll(lines);
    }

    void after(String sentence) {
        after.add(sentence);
    }

    /** Not made by {@code Findings.warn}, which would cut lines that are there to be pasted. */
    Finding finding(String table, String framework) {
        return new Finding(
                Finding.Severity.WARNING,
                Code.FRAMEWORK.word(),
                table,
                (table + " suggests " + framework + ". " + String.join(" ", before)).strip(),
                (String.join(" ", after) + " See docs/frameworks.md.").strip(),
                code);
    }
}
