package io.keyswap.plan;

import static io.keyswap.plan.Statements.alter;

import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.plan.Swap.Phase;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * keyswap's own triggers. The copy fires last and sets the shadow from the live column. The inbound trigger fires
 * first, and makes the live column follow a value that was written into the shadow.
 */
final class CopyTriggers implements Carrier {
    private record Trigger(String name, String timing, String condition, String function) {}

    private final Job job;
    private final Links links;

    CopyTriggers(Job job, Links links) {
        this.job = job;
        this.links = links;
    }

    /** Creates the functions for the time in which a side is the shadow. */
    List<Step> functions(Side shadow) {
        List<Step> steps = new ArrayList<>();
        for (Relation host : hosts()) {
            List<Helper> functions = new ArrayList<>(List.of(copyFunction(host, shadow)));
            if (takesInbound(shadow)) {
                functions.add(inboundFunction(host, shadow));
            }
            links.keyDeletion(host, shadow, name(host, "deleted", shadow)).ifPresent(functions::add);
            new KeyRows(job).queue(host, shadow, name(host, "queue", shadow)).ifPresent(functions::add);
            steps.addAll(Helper.step("Create trigger functions for " + host.sql(), job.idOf(host), functions));
        }
        return steps;
    }

    /** Puts the triggers in place, or right: a new column or a user's new trigger can call for others. */
    List<Step> install(Side shadow) {
        List<Step> steps = new ArrayList<>();
        for (Relation host : hosts()) {
            List<Trigger> wanted = triggers(host, shadow);
            Set<String> names = wanted.stream().map(Trigger::name).collect(Collectors.toSet());
            if (!names.equals(Set.copyOf(present(host))) || !allEnabled(host)) {
                List<String> statements = new ArrayList<>(drop(host));
                // Only dropping a trigger keeps readers out.
                Lock.Mode mode = statements.isEmpty() ? Lock.Mode.SHARE_ROW_EXCLUSIVE : Lock.Mode.ACCESS_EXCLUSIVE;
                statements.addAll(create(host, wanted));
                steps.add(Ddl.transaction(
                        "Install the copy trigger on " + host.sql(),
                        job.idOf(host),
                        Lock.on(job.catalog().family(host), mode),
                        statements));
            }
        }
        return steps;
    }

    @Override
    public void swap(Swap swap) {
        for (Relation host : hosts()) {
            swap.add(Phase.DROP_ATTACHMENTS, drop(host, swap.to()));
            swap.add(Phase.CREATE_ATTACHMENTS, create(host, triggers(host, swap.from())));
        }
    }

    /** Drops the triggers that a table has while a side is the shadow. */
    List<String> drop(Relation table, Side shadow) {
        Set<String> names = new LinkedHashSet<>(shadow == job.live() ? List.of() : present(table));
        if (!table.partition() && job.replays() != Replays.NONE) {
            triggers(table, shadow).forEach(trigger -> names.add(trigger.name()));
        }
        return names.stream().map(name -> dropTrigger(table, name)).toList();
    }

    private List<String> drop(Relation host) {
        return present(host).stream().map(name -> dropTrigger(host, name)).toList();
    }

    private static String dropTrigger(Relation table, String name) {
        return "DROP TRIGGER IF EXISTS " + Sql.name(name) + " ON " + table.sql();
    }

    /** A partition gets its triggers from its root, also one that is made tomorrow. */
    private List<Relation> hosts() {
        return job.tables().stream().filter(table -> !table.partition()).toList();
    }

    private List<String> present(Relation table) {
        return job.catalog().attachmentsOn(table).stream()
                .filter(trigger -> trigger.parent() == null && DurableId.isHelper(trigger.name()))
                .map(Attachment::name)
                .toList();
    }

    private boolean allEnabled(Relation host) {
        return job.catalog().family(host).stream()
                .flatMap(table -> job.catalog().attachmentsOn(table).stream())
                .noneMatch(trigger ->
                        DurableId.isHelper(trigger.name()) && !trigger.enabled().equals("A"));
    }

    private boolean takesInbound(Side shadow) {
        return shadow == Side.OLD || job.hasViewSchemas();
    }

    private List<Trigger> triggers(Relation host, Side shadow) {
        Row now = Row.called("NEW", shadow);
        Row before = Row.called("OLD", shadow);
        String onInsert = any(host, link -> link.stale(now, Row.absent(shadow)));
        String onUpdate = any(host, link -> link.stale(now, before));
        String last = lastPrefix(job, host);
        String copy = name(host, "copy", shadow);
        List<Trigger> triggers = new ArrayList<>();
        if (onInsert.equals(onUpdate)) {
            triggers.add(new Trigger(last + own(host, "copy", shadow), "BEFORE INSERT OR UPDATE", onInsert, copy));
        } else {
            triggers.add(new Trigger(last + own(host, "copy insert", shadow), "BEFORE INSERT", onInsert, copy));
            triggers.add(new Trigger(last + own(host, "copy update", shadow), "BEFORE UPDATE", onUpdate, copy));
        }
        String inbound = name(host, "inbound", shadow);
        if (takesInbound(shadow)) {
            String inserted = any(host, link -> link.insertedIntoShadow(now));
            triggers.add(new Trigger("!" + own(host, "inbound insert", shadow), "BEFORE INSERT", inserted, inbound));
        }
        if (job.hasViewSchemas()) {
            String updated = any(host, link -> link.updatedInShadow(now, before));
            triggers.add(new Trigger("!" + own(host, "inbound update", shadow), "BEFORE UPDATE", updated, inbound));
        }
        String deleted = name(host, "deleted", shadow);
        if (links.keyDeletion(host, shadow, deleted).isPresent()) {
            triggers.add(new Trigger(last + own(host, "deleted", shadow), "BEFORE DELETE", "true", deleted));
        }
        String queue = name(host, "queue", shadow);
        KeyRows rows = new KeyRows(job);
        if (rows.queue(host, shadow, queue).isPresent()) {
            triggers.add(new Trigger(
                    own(host, "queue insert", shadow), "AFTER INSERT", rows.isNews(now, Row.absent(shadow)), queue));
            triggers.add(
                    new Trigger(own(host, "queue update", shadow), "AFTER UPDATE", rows.isNews(now, before), queue));
        }
        return triggers;
    }

    private List<String> create(Relation host, List<Trigger> triggers) {
        List<String> statements = new ArrayList<>();
        for (Trigger trigger : triggers) {
            String name = Sql.name(trigger.name());
            statements.add("CREATE TRIGGER %s %s ON %s FOR EACH ROW WHEN (%s) EXECUTE FUNCTION %s()"
                    .formatted(name, trigger.timing(), host.sql(), trigger.condition(), trigger.function()));
            // Logical replication and bulk loaders write in the replica role, which skips ordinary triggers.
            statements.add(alter(host) + "ENABLE ALWAYS TRIGGER " + name);
        }
        return statements;
    }

    private Helper copyFunction(Relation host, Side shadow) {
        TriggerFunction function = new TriggerFunction(job, host, shadow);
        Row now = function.now();
        Row before = function.before();
        String statements = links.on(host).stream()
                .map(link -> "IF (" + link.stale(now, before) + ") THEN " + link.copy(now, before) + " END IF;")
                .collect(Collectors.joining("\n  "));
        return function.around(name(host, "copy", shadow), statements);
    }

    private Helper inboundFunction(Relation host, Side shadow) {
        TriggerFunction function = new TriggerFunction(job, host, shadow);
        String statements = links.on(host).stream()
                .map(link -> Inbound.statements(job, link, function.now(), function.before()))
                .collect(Collectors.joining("\n  "));
        return function.around(name(host, "inbound", shadow), statements);
    }

    private String any(Relation host, Function<Link, String> condition) {
        return links.on(host).stream().map(condition).collect(Collectors.joining(") OR (", "(", ")"));
    }

    /** Triggers fire in the byte order of their names. */
    static String lastPrefix(Job job, Relation host) {
        return job.catalog().family(host).stream()
                        .flatMap(table -> job.userAttachmentsOn(table).stream())
                        .filter(Attachment::beforeRow)
                        .map(trigger -> trigger.name()
                                .codePoints()
                                .takeWhile(point -> point >= '~')
                                .toArray())
                        .max(Arrays::compare)
                        .map(points -> new String(points, 0, Math.min(points.length, 10)))
                        .orElse("")
                + "~";
    }

    private String name(Relation host, String word, Side shadow) {
        return job.twinsOn(host).get(0).routine(word + "_" + own(host, word, shadow));
    }

    /** The name changes with the set of twins, so that a trigger for fewer columns is seen to be out of date. */
    private String own(Relation host, String word, Side shadow) {
        return job.idOfTwins(host).part(word).helper(shadow);
    }
}
