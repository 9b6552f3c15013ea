package io.keyswap.carrier;

import io.keyswap.catalog.Routine;
import io.keyswap.catalog.RoutineReader.Reached;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.routine.Lexer;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Users' functions. Their bodies are text, so they can only be made to compile again, and be warned of. */
public final class Routines implements Carrier {
    private final Job job;
    private final Views views;

    public Routines(Job job, Views views) {
        this.job = job;
        this.views = views;
    }

    @Override
    public void inspect(Side to, Findings findings) {
        if (to == Side.OLD) {
            return;
        }
        Pattern oldType = word(oldTypeSpellings());
        Set<String> telling = Lexer.words(oldTypeSpellings().replaceAll("\\\\[QE]", " "));
        Map<Twin, Set<String>> names = new LinkedHashMap<>();
        job.twins()
                .forEach(twin -> names.put(twin, Lexer.words(job.tableOf(twin).name() + " " + twin.name())));
        for (Reached reached : job.catalog().routineSearch().reached()) {
            Routine routine = reached.routine();
            String name = "function " + routine.signature();
            if (isReplaced(routine)
                    || (Collections.disjoint(reached.words(), telling)
                            && job.spec().stripPrefix().isEmpty())) {
                continue;
            }
            Optional<Pattern> columns = columnsUsedBy(reached, names);
            List<String> evidence = new ArrayList<>();
            if (columns.isPresent() || (routine.inDefault() && makesKeys(routine))) {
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
                        Code.FUNCTION,
                        name,
                        Findings.capitalized(name) + " uses the key, and may assume that it is "
                                + job.scope().oldType() + ".",
                        "Check it. Make it work with both types before cutover, for example with %TYPE, or give its new definition with --definitions.",
                        evidence.stream().distinct().toList());
            }
        }
        new StatementRules(job, views).inspectCatalog(findings);
    }

    @Override
    public void swap(Swap swap) {
        swap.addBeforeLocks(recompile());
    }

    /**
     * Statements that change nothing, but make open sessions compile routines again. A session keeps a compiled
     * routine, with the types of the fields that it has read, until the routine's catalog row changes.
     */
    List<String> recompile() {
        return job.catalog().routineSearch().reached().stream()
                .filter(reached -> reached.mayHoldRows() && !job.twins().isEmpty())
                .map(Reached::routine)
                .filter(routine -> routine.owned() && routine.definition().isPlpgsql() && !isReplaced(routine))
                .map(Routines::touch)
                .toList();
    }

    static String touch(Routine routine) {
        String security = " SECURITY " + (routine.securityDefiner() ? "DEFINER" : "INVOKER");
        // A name that is not valid UTF-8 cannot be sent as text.
        return routine.signature().indexOf('\uFFFD') < 0
                ? "ALTER ROUTINE " + routine.signature() + security
                : "DO "
                        + Sql.body("BEGIN EXECUTE 'ALTER ROUTINE ' || convert_from("
                                + Sql.literal(routine.signatureBytes()) + ", 'SQL_ASCII') || '" + security + "'; END");
    }

    /**
     * Matches the changing columns that a function names, of the tables that it names or is a trigger on.
     *
     * @param names the words in the names of each twin's table and column
     */
    private static Optional<Pattern> columnsUsedBy(Reached reached, Map<Twin, Set<String>> names) {
        List<Long> fired = reached.routine().triggerOn();
        String used = names.entrySet().stream()
                .filter(twin -> reached.words()
                        .containsAll(
                                fired.contains(twin.getKey().table())
                                        ? Lexer.words(twin.getKey().name())
                                        : twin.getValue()))
                .map(twin -> Pattern.quote(twin.getKey().name()))
                .distinct()
                .collect(Collectors.joining("|"));
        return used.isEmpty() ? Optional.empty() : Optional.of(word(used));
    }

    private boolean isReplaced(Routine routine) {
        return job.replays().definitions().replaces(routine.signature());
    }

    private boolean makesKeys(Routine routine) {
        String call = routine.signature().substring(0, routine.signature().lastIndexOf('(') + 1);
        return job.twins().stream()
                .map(twin -> job.columnOf(twin).defaultExpression())
                .anyMatch(text -> text != null && text.contains(call));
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
                        case "smallint" -> "smallint|int2|integer|int4|int";
                        case "integer" -> "integer|int4|int";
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
