package io.keyswap.survey;

import io.keyswap.carrier.Views;
import io.keyswap.catalog.trial.QueryTrial.Query;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.db.Session;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Findings;
import io.keyswap.model.Spec;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Better statements to start from, for the views and policies that do not work with the new type. */
record Drafts(Session session, Job job) {
    private static final String NAME = "(?:[\\p{L}_][\\p{L}\\w$]*+|(?:\"[^\"]*+\")++)";
    private static final String COLUMN = "\\((?:" + NAME + "\\.)?(" + NAME + ")";
    private static final Pattern BEFORE = Pattern.compile(COLUMN + " (?:=|<>|IN|IS DISTINCT FROM) (?:\\( SELECT )?$");
    private static final Pattern AFTER =
            Pattern.compile("(?: AS " + NAME + "\\))? (?:=|<>|IS DISTINCT FROM) " + COLUMN.substring(2) + "\\)");
    private static final Pattern MISSING =
            Pattern.compile("function (" + NAME + ")\\.(" + NAME + ")\\(.*\\) does not exist");

    /**
     * @param replays what came of the queries as they are
     * @param trial tries other queries in the same way
     */
    Map<String, String> of(
            List<Query> queries, Map<String, Replay> replays, Function<List<Query>, Map<String, Replay>> trial) {
        Predicate<Query> works = query -> Optional.ofNullable(replays.get(query.key()))
                .filter(replay -> replay.error() == null)
                .isPresent();
        if (job.live() == Side.NEW || replays.values().stream().allMatch(replay -> replay.error() == null)) {
            return Map.of();
        }
        Map<String, Replay> edited = keepsValues()
                ? trial.apply(queries.stream()
                        .map(query -> works.test(query) ? query : query.saying(withoutCasts(query.text())))
                        .toList())
                : Map.of();
        Map<String, String> drafts = new HashMap<>();
        for (Query query : queries.stream().filter(works.negate()).toList()) {
            Optional.ofNullable(edited.get(query.key()))
                    .filter(replay -> replay.error() == null)
                    .map(replay -> Findings.draft(
                            "Proposed: the original without its cast to text, which the new type makes needless.",
                            query.attachment().isPresent()
                                    ? replay.spelling()
                                    : Views.statement(query.relation(), replay.spelling())))
                    .or(() -> Optional.ofNullable(replays.get(query.key()))
                            .map(Replay::error)
                            .flatMap(this::missingFunction))
                    .ifPresent(draft -> drafts.put(query.key(), draft));
        }
        return drafts;
    }

    /** Where the new key is not the old one in another type, a comparison without the cast would mean something else. */
    private boolean keepsValues() {
        Spec spec = job.spec();
        return Stream.of(spec.stripPrefix(), spec.using(), spec.generate()).allMatch(Optional::isEmpty);
    }

    /** Leaves out the cast to text of each value that is compared with a column that changes. */
    private String withoutCasts(String printed) {
        Tokens tokens = Tokens.of(printed);
        List<String> kept = new ArrayList<>(tokens.list());
        for (int open = 0; open < kept.size(); open++) {
            int cast = kept.get(open).equals("(") ? tokens.closing(open) + 1 : kept.size();
            if (cast + 2 <= kept.size() && tokens.text(cast, cast + 2).equals("::text")) {
                Matcher before = BEFORE.matcher(tokens.text(0, open));
                Matcher after = AFTER.matcher(tokens.textFrom(cast + 2));
                if ((before.find() && changes(before.group(1))) || (after.lookingAt() && changes(after.group(1)))) {
                    kept.set(cast, "");
                    kept.set(cast + 1, "");
                }
            }
        }
        return String.join("", kept);
    }

    private boolean changes(String column) {
        return job.twins().stream().map(Twin::name).anyMatch(Tokens.of(column)::mentions);
    }

    /** The object itself may stay as it is, once the function that it calls takes the new type. */
    private Optional<String> missingFunction(String error) {
        Matcher call = MISSING.matcher(error);
        if (!call.find()) {
            return Optional.empty();
        }
        UnaryOperator<String> unquoted =
                name -> Tokens.of(name).renamed(Map.of()).get(0);
        RoutineReplacements routines = new RoutineReplacements(session, job, new Findings(Set.of()));
        return Optional.of(
                        routines.named(unquoted.apply(call.group(2)), List.of(unquoted.apply(call.group(1)))).stream()
                                .filter(one ->
                                        one.form().argumentTypes().stream().anyMatch(routines::holdsOldKey))
                                .toList())
                .filter(found -> found.size() == 1
                        && !found.get(0).inExtension()
                        && !job.replays().definitions().replaces(found.get(0).signature()))
                .map(found -> Findings.draft(
                        "Edit this, so that it takes the key as " + job.scope().newType() + ".",
                        found.get(0).definition()));
    }
}
