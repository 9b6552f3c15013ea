package io.keyswap.plan;

import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Routine;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.plan.Swap.Phase;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Users' functions. Their bodies are text, so they can only be made to compile again, and be warned of. */
final class Routines implements Carrier {
    private static final Pattern NOT_A_WORD = Pattern.compile("[^\\w$]+");

    private final Job job;
    private final Views views;

    Routines(Job job, Views views) {
        this.job = job;
        this.views = views;
    }

    @Override
    public void inspect(Side to, Findings findings) {
        if (to == Side.OLD) {
            return;
        }
        Pattern oldType = word(oldTypeSpellings());
        Habits habits = new Habits(job);
        for (Routine routine : job.catalog().routines()) {
            String name = "function " + routine.signature();
            Optional<Pattern> columns = columnsUsedBy(routine);
            List<String> evidence = new ArrayList<>();
            if (columns.isPresent() || makesKeys(routine)) {
                Stream.of("(" + routine.arguments() + ")", "RETURNS " + routine.result())
                        .filter(oldType.asPredicate())
                        .forEach(evidence::add);
                routine.source()
                        .lines()
                        .filter(oldType.asPredicate().or(this::hasPrefix))
                        .forEach(evidence::add);
            }
            if (!evidence.isEmpty()) {
                routine.source()
                        .lines()
                        .filter(line -> columns.filter(
                                        used -> used.matcher(line).find())
                                .isPresent())
                        .limit(3)
                        .forEach(evidence::add);
                findings.warn(
                        "function",
                        name,
                        Findings.capitalized(name) + " uses the key, and may assume that it is "
                                + job.scope().oldType() + ".",
                        "Check it. Make it work with both types before cutover, for example with %TYPE.",
                        evidence.stream().distinct().toList());
            }
            List<String> statements = List.of(routine.source().split(";", -1));
            habits.inspect(name, statements, findings);
            if (isFired(routine)) {
                habits.inspectTrigger(name, statements, findings);
            }
        }
    }

    @Override
    public void swap(Swap swap) {
        // A session keeps a compiled function, with the types of the fields that it read, until its catalog row
        // changes.
        job.catalog().routines().stream()
                .filter(routine -> routine.owned() && routine.language().equals("plpgsql"))
                .filter(this::mayHoldRows)
                .forEach(routine -> swap.add(
                        Phase.CREATE_ATTACHMENTS,
                        "ALTER ROUTINE " + routine.signature() + " SECURITY "
                                + (routine.securityDefiner() ? "DEFINER" : "INVOKER")));
    }

    private boolean isFired(Routine routine) {
        return routine.triggerOn().stream().map(job.catalog()::relation).anyMatch(job.tables()::contains);
    }

    /** Matches the changing columns that a function names, of the tables that it names or is a trigger on. */
    private Optional<Pattern> columnsUsedBy(Routine routine) {
        Predicate<String> named = namedBy(routine);
        String names = job.twins().stream()
                .filter(twin -> routine.triggerOn().contains(twin.table())
                        || named.test(job.tableOf(twin).name()))
                .map(Twin::name)
                .distinct()
                .filter(named)
                .map(Pattern::quote)
                .collect(Collectors.joining("|"));
        return names.isEmpty() ? Optional.empty() : Optional.of(word(names));
    }

    /** Whether it may hold a row of a table or view that changes, under whichever column names. */
    private boolean mayHoldRows(Routine routine) {
        Predicate<String> named = namedBy(routine);
        return !routine.triggerOn().isEmpty()
                || Stream.concat(job.tables().stream(), views.all().stream())
                        .map(Relation::name)
                        .anyMatch(named)
                || (routine.takesAnyRow()
                        && job.twins().stream().map(Twin::name).anyMatch(named));
    }

    private boolean makesKeys(Routine routine) {
        String call = routine.signature().substring(0, routine.signature().lastIndexOf('(') + 1);
        return job.twins().stream()
                .map(twin -> job.columnOf(twin).defaultExpression())
                .anyMatch(text -> text != null && text.contains(call));
    }

    private static Predicate<String> namedBy(Routine routine) {
        String text = (routine.source() + " " + routine.arguments()).toLowerCase(Locale.ROOT);
        Set<String> words = Set.copyOf(Arrays.asList(NOT_A_WORD.split(text)));
        return name -> {
            String lower = name.toLowerCase(Locale.ROOT);
            return words.contains(lower)
                    || (text.contains(lower.replace("\"", "\"\""))
                            && NOT_A_WORD.matcher(lower).find());
        };
    }

    private boolean hasPrefix(String line) {
        return job.spec()
                .stripPrefix()
                .filter(prefix -> !prefix.isEmpty() && line.contains(prefix))
                .isPresent();
    }

    private String oldTypeSpellings() {
        Set<String> spellings = new TreeSet<>();
        spellings.add(Pattern.quote(job.scope().oldType()));
        for (Twin twin : job.twins()) {
            String type = twin.old().baseType();
            spellings.add(
                    switch (type) {
                        case "smallint" -> "smallint|int2|integer|int4?";
                        case "integer" -> "integer|int4?";
                        case "bigint" -> "bigint|int8";
                        default -> TextToUuid.isText(type) ? "text|varchar|character" : Pattern.quote(type);
                    });
        }
        return String.join("|", spellings);
    }

    private static Pattern word(String alternatives) {
        return Pattern.compile("(?<![\\w$])(?:" + alternatives + ")(?![\\w$])", Pattern.CASE_INSENSITIVE);
    }
}
