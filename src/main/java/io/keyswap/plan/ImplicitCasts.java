package io.keyswap.plan;

import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Tokens;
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
final class ImplicitCasts {
    private static final String NAME = "(?:[\\p{L}_][\\p{L}\\w$]*+|(?:\"[^\"]*+\")++)";
    private static final String COLUMN = "(?:" + NAME + "\\.)?" + NAME;
    private static final String OPERAND = "(?:\\((" + COLUMN + ")\\)::text|(" + COLUMN + "))";
    private static final Pattern COMPARISON = Pattern.compile("(?<=\\()" + OPERAND
            + "(?:( (?:=|<>|<=?|>=?|IS DISTINCT FROM) )" + OPERAND + "(?=\\))|( IN )(?=\\( SELECT ))");

    private final Set<String> names;

    ImplicitCasts(Job job) {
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

    private String bare(MatchResult comparison) {
        if (names.stream().noneMatch(Tokens.of(comparison.group())::mentions)) {
            return comparison.group();
        }
        return IntStream.rangeClosed(1, comparison.groupCount())
                .mapToObj(comparison::group)
                .filter(Objects::nonNull)
                .collect(Collectors.joining());
    }
}
