package io.keyswap.scope;

import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.RoutineDefinition;
import io.keyswap.catalog.RoutineDefinition.Form;
import io.keyswap.finding.Findings;
import io.keyswap.model.Finding;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What the user's definitions come to. Views, policies and defaults go by the keys that the static methods give.
 *
 * @param texts each as PostgreSQL prints it for the new type; an empty one is no default
 * @param rejected those whose definition is refused, so that no more need be said of them
 * @param drafts for objects that do not work with the new type, the statements that would be a better start than their own
 */
public record Redefinitions(
        Map<String, String> texts,
        Set<String> rejected,
        List<ReplacedRoutine> routines,
        List<Finding> refusals,
        Map<String, String> drafts) {
    public static final Redefinitions NONE = new Redefinitions(Map.of(), Set.of(), List.of(), List.of(), Map.of());

    /**
     * @param live the one that the catalog has now
     * @param inPlace whether CREATE OR REPLACE does it, which leaves all that depends on it alone
     */
    public record ReplacedRoutine(RoutineDefinition live, Form old, Form fresh, boolean inPlace) {
        public Form form(Side side) {
            return side == Side.OLD ? old : fresh;
        }
    }

    public static String key(Relation view) {
        return "view " + view.oid();
    }

    public static String key(Attachment attachment) {
        return attachment.kind() + " " + attachment.oid();
    }

    public static String key(Twin twin) {
        return "default " + twin.column();
    }

    public Optional<String> text(Side side, String key) {
        return Optional.ofNullable(texts.get(key)).filter(text -> side == Side.NEW);
    }

    public boolean replaces(String signature) {
        return routines.stream().anyMatch(routine -> routine.live().signature().equals(signature));
    }

    /** For a trial: statements that give the routines the signatures that they have on the side that is not live. */
    public List<String> signatures(Side to) {
        List<ReplacedRoutine> changing = routines.stream()
                .filter(routine -> !routine.inPlace() && routine.live().owned())
                .toList();
        return Stream.concat(
                        changing.stream().map(routine -> routine.live().setAside()),
                        changing.stream()
                                .map(routine -> routine.form(to).header() + " LANGUAGE plpgsql AS 'BEGIN END'"))
                .toList();
    }

    /**
     * Refuses an object that does not work with the new type, and offers a statement to start from.
     *
     * @param statement the one that makes it as it is
     */
    public void ask(String key, String object, String error, String statement, Findings findings) {
        if (!rejected.contains(key)) {
            findings.askForDefinition(
                    object, error, drafts.getOrDefault(key, Findings.draft("Edit this: " + error + ".", statement)));
        }
    }

    public Redefinitions with(Map<String, String> otherDrafts) {
        return new Redefinitions(texts, rejected, routines, refusals, otherDrafts);
    }
}
