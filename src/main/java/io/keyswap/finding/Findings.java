package io.keyswap.finding;

import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Grant;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Server;
import io.keyswap.db.Sql;
import io.keyswap.model.Finding;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers every finding, so that all reasons for a refusal are given at once. */
public final class Findings {
    public static final int MAX_EXAMPLES = 10;
    public static final int MAX_EXAMPLE_LENGTH = 200;

    private final Set<String> allowed;
    private final Set<Finding> all = new LinkedHashSet<>();
    private final Set<String> drafts = new LinkedHashSet<>();

    public Findings(Set<String> allowed) {
        this.allowed = allowed;
    }

    /** Adds a finding. A hazard that was allowed is only a warning. */
    public void add(Finding finding) {
        boolean accepted = finding.severity() == Finding.Severity.HAZARD && allowed.contains(finding.code());
        all.add(
                accepted
                        ? new Finding(
                                Finding.Severity.WARNING,
                                finding.code(),
                                finding.object(),
                                finding.message(),
                                finding.advice(),
                                finding.evidence())
                        : finding);
    }

    public void refuse(Code code, String object, String message, String advice) {
        add(new Finding(Finding.Severity.REFUSAL, code.word(), object, message, advice, List.of()));
    }

    public void warn(Code code, String object, String message, String advice) {
        warn(code, object, message, advice, List.of());
    }

    public void warn(Code code, String object, String message, String advice, List<String> evidence) {
        add(new Finding(
                Finding.Severity.WARNING,
                code.word(),
                object,
                message,
                advice,
                evidence.stream().limit(MAX_EXAMPLES).map(Findings::shortened).toList()));
    }

    /** @param work follows "A rollback has to" */
    public void warnOfSlowRollback(String object, String work) {
        warn(
                Code.SLOW_ROLLBACK,
                object,
                "A rollback has to " + work + " before it swaps, which takes longer the larger the table is.",
                "Allow for that time. The application keeps running meanwhile.");
    }

    /** Stops the run until the code is allowed. */
    public void hazard(Code code, String object, String message, String advice, List<String> evidence) {
        add(new Finding(
                Finding.Severity.HAZARD,
                code.word(),
                object,
                message,
                advice,
                evidence.stream().limit(MAX_EXAMPLES).toList()));
    }

    /** Refuses an object that PostgreSQL does not accept once the key has its other type. */
    public void refuseReplay(String object, String error) {
        refuse(
                Code.INCOMPATIBLE,
                object,
                capitalized(object) + " does not work with the key's other type: " + error + ".",
                "Change it so that it works with both types, or drop it and create it again afterwards.");
    }

    /**
     * The same, for an object that --definitions can replace.
     *
     * @param draft what the file to start from has for it
     */
    public void askForDefinition(String object, String error, String draft) {
        refuse(
                Code.INCOMPATIBLE,
                object,
                capitalized(object) + " does not work with the key's other type: " + error + ".",
                "Give a definition for the new type with --definitions, or change it so that it works with both types.");
        offer(draft);
    }

    /** Adds a statement to the file of definitions that a refusal prints. */
    public void offer(String draft) {
        drafts.add(draft);
    }

    /** A statement below a comment. */
    public static String draft(String comment, String statement) {
        return "-- " + comment.replaceAll("\\R", " ") + "\n" + statement.strip() + ";";
    }

    public void refuseDrop(Dependent dependent) {
        refuse(
                Code.DEPENDENT,
                dependent.description(),
                capitalized(dependent.description()) + " depends on " + dependent.subject()
                        + ", which is to be dropped.",
                "Drop it, or change it so that it does not. A view made with SELECT * during the migration has the column too.");
    }

    public void refuseClosedSchema(Relation relation) {
        refuse(
                Code.PRIVILEGE,
                relation.sql(),
                "Objects have to be made beside " + relation.sql() + ", which takes CREATE on its schema.",
                "Run GRANT CREATE ON SCHEMA " + Sql.name(relation.schema()) + " TO " + relation.owner() + ".");
    }

    public void requireTablespace(String object, @Nullable String tablespace, Server server) {
        if (tablespace != null && server.closedTablespaces().contains(tablespace)) {
            refuse(
                    Code.PRIVILEGE,
                    object,
                    capitalized(object) + " has to be built again, which takes CREATE on tablespace " + tablespace
                            + ".",
                    "Run GRANT CREATE ON TABLESPACE " + Sql.name(tablespace) + " TO " + Sql.name(server.role()) + ".");
        }
    }

    public void requireOwner(String object, boolean owned, String owner) {
        if (!owned) {
            refuse(
                    Code.OWNERSHIP,
                    object,
                    capitalized(object) + " has to change, but belongs to " + owner + ".",
                    "Connect as that role or as a member of it.");
        }
    }

    public void requireOwner(Relation relation) {
        requireOwner(
                relation.kind().name().toLowerCase(Locale.ROOT).replace('_', ' ') + " " + relation.sql(),
                relation.owned(),
                relation.owner());
    }

    /** A privilege that another role passed on can be given again only by that role. */
    public void requireOwnersGrants(String object, Relation relation, Collection<Grant> grants) {
        grants.stream()
                .filter(grant -> !grant.grantor().equals(relation.owner()))
                .forEach(grant -> refuse(
                        Code.GRANTOR,
                        object,
                        grant.privilege() + " on " + object + " was granted to " + grant.grantee() + " by "
                                + grant.grantor() + ", not by the owner.",
                        "Have " + grant.grantor() + " revoke it, and grant it as " + relation.owner() + "."));
    }

    /** Refusals first, then hazards, then warnings. */
    public List<Finding> list() {
        Stream<Finding> file = drafts.isEmpty()
                ? Stream.empty()
                : Stream.of(new Finding(
                        Finding.Severity.REFUSAL,
                        Code.DEFINITION.word(),
                        "definitions.sql",
                        "Some definitions must change with the key. keyswap installs them inside the swap, and puts the originals back on rollback.",
                        "Put these statements in definitions.sql, check each, and add --definitions definitions.sql to the command:\n\n"
                                + String.join("\n\n", drafts),
                        List.of()));
        return Stream.concat(all.stream(), file)
                .sorted(Comparator.comparing(Finding::severity))
                .toList();
    }

    public static String capitalized(String text) {
        return Character.toUpperCase(text.charAt(0)) + text.substring(1);
    }

    public static String shortened(String evidence) {
        String line = evidence.strip().replaceAll("\\s+", " ");
        return line.length() > MAX_EXAMPLE_LENGTH ? line.substring(0, MAX_EXAMPLE_LENGTH) + "..." : line;
    }
}
