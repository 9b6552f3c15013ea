package io.keyswap.carrier;

import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * PostgreSQL prints {@code a.id = b.a_id} on varchar columns with casts to text that nobody wrote. Kept for the new
 * type, they would leave every such join without its index. This only proposes a text without them: it is used if
 * PostgreSQL prints it just like the original.
 */
public final class ImplicitCasts {
    private static final String NAME = "(?:[\\p{L}_][\\p{L}\\w$]*+|(?:\"[^\"]*+\")++)";
    private static final String COLUMN = "(?:" + NAME + "\\.)?" + NAME;
    private static final String OPERAND = "(?:\\((" + COLUMN + ")\\)::text|(" + COLUMN + "))";
    private static final Pattern COMPARISON = Pattern.compile("(?<=\\()" + OPERAND
            + "(?:( (?:=|<>|<=?|>=?|IS DISTINCT FROM) )" + OPERAND + "(?=\\))|( IN )(?=\\( SELECT ))");

    private static final String CAST = "\\(" + COLUMN + "\\)::text";
    private static final Pattern COMPARED = Pattern.compile(CAST + " (?:=|<>|!?~)|(?:=|<>) " + CAST + "\\)");

    private final Set<String> names;

    public ImplicitCasts(Job job) {
        names = job.twins().stream()
                .filter(twin -> job.live() == Side.OLD
                        && twin.old().baseType().startsWith("character")
                        && !TextToUuid.isText(twin.fresh().type()))
                .map(Twin::name)
                .collect(Collectors.toSet());
    }

    /** Empty where there is nothing to leave out. */
    Optional<String> without(String definition) {
        return names.isEmpty()
                ? Optional.empty()
                : Optional.of(COMPARISON.matcher(definition).replaceAll(found -> Matcher.quoteReplacement(bare(found))))
                        .filter(text -> !text.equals(definition));
    }

    /** The casts that stay are valid for the new type, so no trial notices that they now compare another text. */
    public void warn(String object, String definition, Findings findings) {
        List<String> lines = names.isEmpty()
                ? List.of()
                : definition
                        .lines()
                        .filter(line -> COMPARED.matcher(line).results().anyMatch(cast -> holdsKey(cast.group())))
                        .toList();
        if (!lines.isEmpty()) {
            findings.warn(
                    Code.CAST,
                    object,
                    Findings.capitalized(object)
                            + " compares the key as text. After cutover that is the new key's text, for which there is no index.",
                    "Check what it is compared with, and give its new definition with --definitions.",
                    lines);
        }
    }

    private boolean holdsKey(String text) {
        return names.stream().anyMatch(Tokens.of(text)::mentions);
    }

    private String bare(MatchResult comparison) {
        if (!holdsKey(comparison.group())) {
            return comparison.group();
        }
        return IntStream.rangeClosed(1, comparison.groupCount())
                .mapToObj(comparison::group)
                .filter(Objects::nonNull)
                .collect(Collectors.joining());
    }
}
