package io.keyswap.strategy.column.carrier;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Defaults;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.helper.ColumnList;
import io.keyswap.helper.Helper;
import io.keyswap.helper.Row;
import io.keyswap.helper.TriggerFunction;
import io.keyswap.scope.Job;
import io.keyswap.scope.Replays;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import io.keyswap.strategy.column.sync.KeyRows;
import io.keyswap.strategy.column.sync.Link;
import io.keyswap.strategy.column.sync.Links;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * keyswap's own triggers. The copy fires last and sets the shadow from the live column. The inbound trigger fires
 * first, and makes the live column follow a value that was written into the shadow.
 */
public final class CopyTriggers implements Carrier {
    private record Trigger(String name, String timing, String condition, String function, String argument) {
        Trigger(String name, String timing, String condition, String function) {
            this(name, timing, condition, function, "");
        }
    }

    /** Part of each name, so that the triggers of an earlier release are replaced. */
    private static final int REVISION = 2;

    private final Job job;
    private final Links links;
    private final RowMark mark;
    private final InboundTrigger inbound;
    private final InsertTurns turns;
    private final RowGuards guards;

    CopyTriggers(Job job, Links links, RowMark mark, Defaults defaults, Indexes indexes, RowGuards guards) {
        this.mark = mark;
        this.guards = guards;
        inbound = new InboundTrigger(job, links, defaults, mark.existsWith(Side.OLD));
        turns = new InsertTurns(job, indexes);
        this.job = job;
        this.links = links;
    }

    /** Creates the functions for the time in which a side is the shadow. */
    public List<Step> functions(Side shadow) {
        List<Step> steps = new ArrayList<>();
        if (!job.twins().isEmpty()) {
            List<Helper> shared = new ArrayList<>(turns.functions());
            shared.add(inbound.listsShadow());
            steps.addAll(
                    Helper.step(job, "Create the functions that the triggers share", job.idOf(job.keyTable()), shared));
        }
        for (Relation host : hosts()) {
            ColumnList columns = columns(host);
            List<Helper> functions = new ArrayList<>(List.of(copyFunction(host, shadow)));
            if (takesInbound(shadow)) {
                functions.add(inbound.function(columns, shadow, name(host, "inbound", shadow)));
            }
            links.keyDeletion(columns, shadow, name(host, "deleted", shadow)).ifPresent(functions::add);
            new KeyRows(job).queue(columns, shadow, name(host, "queue", shadow)).ifPresent(functions::add);
            String description =
                    "Create trigger functions for " + host.sql() + (shadow == Side.OLD ? ", for after cutover" : "");
            steps.addAll(Helper.step(job, description, job.idOf(host), functions));
        }
        return steps;
    }

    /** Puts the triggers in place, or right: a new column or a user's new trigger can call for others. */
    public List<Step> install(Side shadow) {
        List<Step> steps = new ArrayList<>(dropFromPartitions());
        for (Relation host : hosts()) {
            List<Trigger> wanted = triggers(host, shadow);
            Set<String> names = wanted.stream().map(Trigger::name).collect(Collectors.toCollection(HashSet::new));
            names.add(columns(host).name());
            boolean needsMark = mark.existsWith(shadow) && !RowMark.isOn(host);
            if (!names.equals(Set.copyOf(present(host))) || !allEnabled(host) || needsMark) {
                List<String> statements = new ArrayList<>(drop(host));
                statements.addAll(needsMark ? mark.add(host) : List.of());
                // Only dropping a trigger or adding a column keeps readers out.
                Lock.Mode mode = statements.isEmpty() ? Lock.Mode.SHARE_ROW_EXCLUSIVE : Lock.Mode.ACCESS_EXCLUSIVE;
                statements.addAll(allEnabled(host) ? List.of() : guards.distrust(host));
                statements.add(columns(host).create(shadow));
                statements.addAll(create(host, wanted));
                steps.add(Ddl.transaction(
                        "Install the triggers that fill the shadow columns of " + host.sql(),
                        job.idOf(host),
                        Lock.on(job.catalog().family(host), mode),
                        statements));
            }
        }
        return steps;
    }

    /** A table that has been attached keeps the triggers that it had on its own, and no swap would replace those. */
    private List<Ddl> dropFromPartitions() {
        return job.tables().stream()
                .filter(table -> table.partition() && !present(table).isEmpty())
                .map(table -> Ddl.transaction(
                        "Drop the triggers that " + table.sql() + " had before it became a partition",
                        job.idOf(table),
                        Lock.exclusive(job.catalog().family(table)),
                        drop(table)))
                .toList();
    }

    @Override
    public void swap(Swap swap) {
        for (Relation host : hosts()) {
            swap.add(Phase.DROP_ATTACHMENTS, drop(host, swap.to()));
            swap.add(Phase.CREATE_ATTACHMENTS, create(host, triggers(host, swap.from())));
        }
    }

    /** Drops the triggers that a table has while a side is the shadow, and the list of columns that outlasts the swaps. */
    public List<String> dropAll(Relation table, Side shadow) {
        List<String> statements = new ArrayList<>(drop(table, shadow));
        present(table).stream().filter(ColumnList::isOne).forEach(name -> statements.add(dropTrigger(table, name)));
        if (!table.partition() && job.replays() != Replays.NONE) {
            statements.add(columns(table).drop());
        }
        return statements;
    }

    private List<String> drop(Relation table, Side shadow) {
        Set<String> names = new LinkedHashSet<>(shadow == job.live() ? List.of() : present(table));
        names.removeIf(ColumnList::isOne);
        if (!table.partition() && job.replays() != Replays.NONE) {
            triggers(table, shadow).forEach(trigger -> names.add(trigger.name()));
        }
        return names.stream().map(name -> dropTrigger(table, name)).toList();
    }

    private ColumnList columns(Relation host) {
        return links.columnList(host);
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
                .noneMatch(trigger -> DurableId.isHelper(trigger.name())
                        && !ColumnList.isOne(trigger.name())
                        && !trigger.enabled().equals("A"));
    }

    private boolean takesInbound(Side shadow) {
        return shadow == Side.OLD || job.hasViewSchemas();
    }

    private List<Trigger> triggers(Relation host, Side shadow) {
        Row now = Row.called("NEW", shadow);
        Row before = Row.called("OLD", shadow);

        String onUpdate = any(host, link -> link.stale(now, before))
                + (mark.existsWith(shadow) ? " OR " + now.column().apply(Twin.ROW_MARK) + " IS NOT TRUE" : "");
        // Always true. It names the columns, so that the trigger goes when one of them is dropped.
        String always = job.twinsOn(host).stream()
                .map(twin -> now.liveOf(twin) + ", " + now.shadowOf(twin))
                .collect(Collectors.joining(", ", "num_nulls(", ") >= 0"));
        String last = TriggerFunction.lastPrefix(job, host);
        String copy = name(host, "copy", shadow);
        List<Trigger> triggers = new ArrayList<>();
        triggers.add(new Trigger(last + own(host, "copy insert", shadow), "BEFORE INSERT", always, copy));
        triggers.add(new Trigger(last + own(host, "copy update", shadow), "BEFORE UPDATE", onUpdate, copy));
        String first = name(host, "inbound", shadow);
        if (takesInbound(shadow)) {
            String inserted = any(host, link -> inbound.inserted(link, now));
            triggers.add(new Trigger("!" + own(host, "inbound insert", shadow), "BEFORE INSERT", inserted, first));
        }
        if (job.hasViewSchemas()) {
            String updated = any(host, link -> link.updatedInShadow(now, before));
            triggers.add(new Trigger("!" + own(host, "inbound update", shadow), "BEFORE UPDATE", updated, first));
            if (mark.existsWith(shadow)) {
                triggers.add(new Trigger(
                        "!!" + own(host, "inbound row", shadow),
                        "BEFORE UPDATE OF " + Twin.ROW_MARK,
                        updated,
                        first,
                        InboundTrigger.WHOLE_ROW));
            }
        }
        String deleted = name(host, "deleted", shadow);
        if (links.keyDeletion(columns(host), shadow, deleted).isPresent()) {
            triggers.add(new Trigger(last + own(host, "deleted", shadow), "BEFORE DELETE", "true", deleted));
        }
        String queue = name(host, "queue", shadow);
        KeyRows rows = new KeyRows(job);
        if (rows.queue(columns(host), shadow, queue).isPresent()) {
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
            statements.add("CREATE TRIGGER %s %s ON %s FOR EACH ROW%s EXECUTE FUNCTION %s(%s)"
                    .formatted(
                            Sql.name(trigger.name()),
                            trigger.timing(),
                            host.sql(),
                            trigger.condition().equals("true") ? "" : " WHEN (" + trigger.condition() + ")",
                            trigger.function(),
                            trigger.argument()));
        }
        // Logical replication and bulk loaders write in the replica role, which skips ordinary triggers.
        triggers.forEach(trigger -> statements.add(alter(host) + "ENABLE ALWAYS TRIGGER " + Sql.name(trigger.name())));
        return statements;
    }

    private Helper copyFunction(Relation host, Side shadow) {
        TriggerFunction function = new TriggerFunction(columns(host), shadow);
        Row now = function.now();
        Row before = function.before();
        String statements = links.on(host).stream()
                .map(link -> "IF (" + link.stale(now, before) + ") THEN " + link.copy(now, before) + " END IF;")
                .collect(Collectors.joining("\n  "));
        String marking = mark.existsWith(shadow) ? "\n  " + now.column().apply(Twin.ROW_MARK) + " := true;" : "";
        return function.around(name(host, "copy", shadow), statements + marking, turns.statements(host));
    }

    private String any(Relation host, Function<Link, String> condition) {
        return links.on(host).stream().map(condition).collect(Collectors.joining(") OR (", "(", ")"));
    }

    private String name(Relation host, String word, Side shadow) {
        return job.twinsOn(host).get(0).routine(word + "_" + own(host, word, shadow));
    }

    /** The name changes with the set of twins, so that a trigger for fewer columns is seen to be out of date. */
    private String own(Relation host, String word, Side shadow) {
        return job.idOfTwins(host).part(word + " " + REVISION).helper(shadow);
    }
}
