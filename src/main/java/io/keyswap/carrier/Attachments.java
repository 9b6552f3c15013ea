package io.keyswap.carrier;

import static io.keyswap.step.Statements.alterOnly;

import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.QueryTrial;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Redefinitions;
import io.keyswap.step.DurableId;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Users' triggers, rules and policies. The swap drops those that name the key and makes them again. */
public final class Attachments implements Carrier {
    private final Job job;
    private final ImplicitCasts casts;
    private final List<Attachment> carried;

    public Attachments(Job job, Views views) {
        this.job = job;
        casts = new ImplicitCasts(job);
        Set<Long> remade = views.all().stream().map(Relation::oid).collect(Collectors.toCollection(HashSet::new));
        // A new trigger compiles its function afresh, which is the way where this role may not touch the function.
        Set<Long> withForeignFunctions = job.catalog().routines().stream()
                .filter(routine -> !routine.owned())
                .flatMap(routine -> routine.triggerOn().stream())
                .filter(table -> !job.twinsOn(job.catalog().relation(table)).isEmpty())
                .collect(Collectors.toSet());
        carried = job.catalog().attachments().stream()
                .filter(attachment -> attachment.parent() == null
                        && !DurableId.isHelper(attachment.name())
                        && !job.isBound(relationOf(attachment))
                        && (job.affects(attachment.kind().catalog(), attachment.oid())
                                || remade.contains(attachment.relation())
                                || (attachment.isTrigger() && withForeignFunctions.contains(attachment.relation()))))
                .toList();
    }

    List<Attachment> carried() {
        return carried;
    }

    String text(Attachment attachment, Side side) {
        return job.replays()
                .definitions()
                .text(side, key(attachment))
                .orElseGet(() -> job.textFor(side, "attachment", TriggerMuting.plain(attachment)));
    }

    @Override
    public List<QueryTrial.Query> queries(Side to) {
        return carried.stream().map(attachment -> query(attachment, to)).toList();
    }

    QueryTrial.Query query(Attachment attachment, Side to) {
        return new QueryTrial.Query(
                key(attachment),
                relationOf(attachment),
                Optional.of(attachment),
                text(attachment, to),
                copy -> List.of());
    }

    Optional<String> error(Attachment attachment) {
        return job.replays().query(key(attachment)).map(Replay::error);
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (Attachment attachment : carried) {
            findings.requireOwner(relationOf(attachment));
            casts.warn(describe(attachment), text(attachment, to), findings);
            if (requirePrivileges(attachment, findings)) {
                error(attachment).ifPresent(error -> refuse(attachment, to, error, findings));
            }
        }
    }

    private void refuse(Attachment attachment, Side to, String error, Findings findings) {
        if (to == Side.NEW && attachment.kind() == Attachment.Kind.POLICY) {
            job.replays()
                    .definitions()
                    .ask(key(attachment), describe(attachment), error, attachment.definition(), findings);
        } else {
            findings.refuseReplay(describe(attachment), error);
        }
    }

    /** Says whether this role may make it again. */
    boolean requirePrivileges(Attachment attachment, Findings findings) {
        String missing = attachment.missingPrivilege();
        if (missing != null && relationOf(attachment).owned()) {
            findings.refuse(
                    Code.PRIVILEGE,
                    describe(attachment),
                    Findings.capitalized(describe(attachment)) + " has to be made again, which this role may not do.",
                    "Have this run: GRANT " + missing + " TO "
                            + Sql.name(job.catalog().server().role()) + ".");
        }
        return missing == null;
    }

    @Override
    public void swap(Swap swap) {
        for (Attachment attachment : carried) {
            swap.lock(job.catalog().family(relationOf(attachment)));
            swap.add(Phase.DROP_ATTACHMENTS, drop(attachment));
            swap.add(Phase.CREATE_ATTACHMENTS, create(attachment, text(attachment, swap.to())));
            job.replays()
                    .query(key(attachment))
                    .ifPresent(
                            replay -> swap.remember("attachment", TriggerMuting.plain(attachment), replay.spelling()));
        }
    }

    String drop(Attachment attachment) {
        return "DROP " + object(attachment);
    }

    /** Makes it from the given text, with its comment and state, and those of its copies on partitions. */
    List<String> create(Attachment attachment, String text) {
        List<String> statements = new ArrayList<>(List.of(text));
        dress(attachment, "O", statements);
        return statements;
    }

    private void dress(Attachment attachment, String inherited, List<String> statements) {
        boolean differs = !attachment.enabled().equals("O") || !inherited.equals("O");
        if (differs) {
            String state =
                    switch (attachment.enabled()) {
                        case "D" -> "DISABLE";
                        case "A" -> "ENABLE ALWAYS";
                        case "R" -> "ENABLE REPLICA";
                        default -> "ENABLE";
                    };
            statements.add(alterOnly(relationOf(attachment)) + state + " " + attachment.kind() + " "
                    + Sql.name(attachment.name()));
        }
        statements.addAll(Statements.comment(object(attachment), attachment.comment()));
        statements.addAll(Statements.comment(
                Statements.constraint(attachment.name(), relationOf(attachment)), attachment.constraintComment()));
        copiesOf(attachment).forEach(copy -> dress(copy, differs ? "changed" : "O", statements));
    }

    /** A trigger's copies on the partitions right below its table. */
    List<Attachment> copiesOf(Attachment trigger) {
        return job.catalog().childrenOf(relationOf(trigger)).stream()
                .flatMap(child -> job.catalog().attachmentsOn(child).stream())
                .filter(copy -> trigger.isTrigger() && Objects.equals(copy.parent(), trigger.oid()))
                .toList();
    }

    String describe(Attachment attachment) {
        return attachment.kind().name().toLowerCase(Locale.ROOT) + " " + attachment.name() + " on "
                + relationOf(attachment).sql();
    }

    private String object(Attachment attachment) {
        return attachment.kind() + " " + Sql.name(attachment.name()) + " ON "
                + relationOf(attachment).sql();
    }

    private Relation relationOf(Attachment attachment) {
        return job.catalog().relation(attachment.relation());
    }

    private static String key(Attachment attachment) {
        return Redefinitions.key(attachment);
    }
}
