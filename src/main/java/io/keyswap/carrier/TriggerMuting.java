package io.keyswap.carrier;

import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.QueryTrial;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.Backfill;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Keeps the backfill from firing users' triggers. For as long as it runs, each gets a WHEN condition that is false
 * only in a session of the table's owner that has set {@link Backfill#SETTING}.
 */
public final class TriggerMuting implements Carrier {
    private static final String MARK = Sql.literal(Backfill.SETTING);

    private final Job job;
    private final Attachments attachments;

    public TriggerMuting(Job job, Attachments attachments) {
        this.job = job;
        this.attachments = attachments;
    }

    public static String noneMuted(String table) {
        return "NOT EXISTS (SELECT FROM pg_trigger t WHERE tgrelid = " + Sql.regclass(table)
                + " AND strpos(pg_get_triggerdef(t.oid), " + Sql.literal(MARK) + ") > 0)";
    }

    /** A definition without the condition that mutes it. */
    static String plain(Attachment attachment) {
        if (!isMuted(attachment)) {
            return attachment.definition();
        }
        // WHEN (guard), or WHEN ((guard AND original)). The guard has parentheses of its own.
        Tokens tokens = Tokens.of(attachment.definition());
        int when = tokens.find("WHEN");
        int open = when + 2;
        int close = tokens.closing(open);
        Tokens inside = Tokens.of(tokens.text(open + 2, close - 1));
        int and = inside.find("AND");
        String original = and < 0 ? "" : "WHEN (" + inside.textFrom(and + 2) + ") ";
        return tokens.text(0, when) + original + tokens.textFrom(close + 2);
    }

    public List<Step> mute(Predicate<Relation> toBeFilled) {
        return steps("Mute", trigger -> !isMuted(trigger) && fires(trigger, toBeFilled), this::muted);
    }

    /** Muting makes a trigger again, which PostgreSQL does not allow for every trigger that it keeps. */
    @Override
    public List<QueryTrial.Query> queries(Side to) {
        return job.live() == Side.OLD
                ? toMute().map(trigger -> attachments.query(trigger, Side.NEW)).toList()
                : List.of();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        toMute().filter(trigger -> to == Side.NEW)
                .filter(trigger -> attachments.requirePrivileges(trigger, findings)
                        && !attachments.carried().contains(trigger))
                .forEach(
                        trigger -> attachments
                                .error(trigger)
                                .ifPresent(
                                        error -> findings.refuse(
                                                Code.INCOMPATIBLE,
                                                attachments.describe(trigger),
                                                Findings.capitalized(attachments.describe(trigger))
                                                        + " has to be made again, so that the backfill does not fire it, and PostgreSQL would reject that: "
                                                        + error + ".",
                                                "Replace it with one that PostgreSQL accepts, for example by moving its WHEN condition into its function.")));
    }

    private Stream<Attachment> toMute() {
        return job.tables().stream()
                .flatMap(table -> job.userAttachmentsOn(table).stream())
                .filter(trigger -> trigger.isTrigger() && trigger.parent() == null && fires(trigger, table -> true));
    }

    public List<Step> unmute() {
        return steps("Unmute", TriggerMuting::isMuted, TriggerMuting::plain);
    }

    /** For a plan that is made before anything is muted. */
    public List<Step> unmuteAll() {
        return steps("Unmute", trigger -> isMuted(trigger) || fires(trigger, table -> true), TriggerMuting::plain);
    }

    private List<Step> steps(String verb, Predicate<Attachment> which, Function<Attachment, String> text) {
        List<Step> steps = new ArrayList<>();
        for (Relation table : job.tables()) {
            List<String> statements = new ArrayList<>();
            for (Attachment trigger : job.userAttachmentsOn(table)) {
                if (trigger.isTrigger() && trigger.parent() == null && which.test(trigger)) {
                    statements.add(attachments.drop(trigger));
                    statements.addAll(attachments.create(trigger, text.apply(trigger)));
                }
            }
            if (!statements.isEmpty()) {
                statements.add(0, job.definitionPath());
                steps.add(Ddl.transaction(
                        verb + " the triggers on " + table.sql() + " for the backfill",
                        job.idOf(table),
                        Lock.exclusive(job.catalog().family(table)),
                        statements));
            }
        }
        return steps;
    }

    /** Whether the trigger, or a partition's copy of it, is set off by an update of such a table. */
    private boolean fires(Attachment trigger, Predicate<Relation> filled) {
        Relation table = job.catalog().relation(trigger.relation());
        if (table.storesRows()) {
            return trigger.onAnyUpdate() && List.of("O", "A").contains(trigger.enabled()) && filled.test(table);
        }
        return attachments.copiesOf(trigger).stream().anyMatch(copy -> fires(copy, filled));
    }

    private String muted(Attachment trigger) {
        String guard =
                "(current_setting(%s, true) IS DISTINCT FROM 'on' OR NOT pg_has_role(SESSION_USER, to_regrole(%s)::oid, 'MEMBER'))"
                        .formatted(
                                MARK,
                                Sql.literal(job.catalog()
                                        .relation(trigger.relation())
                                        .owner()));
        Tokens tokens = Tokens.of(trigger.definition());
        int when = tokens.find("WHEN");
        if (when >= 0) {
            int close = tokens.closing(when + 2);
            return tokens.text(0, when) + "WHEN (" + guard + " AND " + tokens.text(when + 2, close + 1) + ")"
                    + tokens.textFrom(close + 1);
        }
        int execute = tokens.find("EXECUTE");
        return tokens.text(0, execute) + "WHEN (" + guard + ") " + tokens.textFrom(execute);
    }

    private static boolean isMuted(Attachment attachment) {
        return attachment.isTrigger()
                && Tokens.of(attachment.definition()).list().contains(MARK);
    }
}
