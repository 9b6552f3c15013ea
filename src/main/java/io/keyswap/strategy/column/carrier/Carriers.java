package io.keyswap.strategy.column.carrier;

import io.keyswap.carrier.Attachments;
import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Defaults;
import io.keyswap.carrier.ForeignKeys;
import io.keyswap.carrier.MaterializedViews;
import io.keyswap.carrier.Publications;
import io.keyswap.carrier.ReplacedRoutines;
import io.keyswap.carrier.Routines;
import io.keyswap.carrier.Sequences;
import io.keyswap.carrier.TriggerMuting;
import io.keyswap.carrier.Views;
import io.keyswap.scope.Job;
import io.keyswap.strategy.column.sync.Links;
import java.util.List;
import java.util.function.Function;

/** Every carrier of one job, wired to those that it needs. */
public record Carriers(
        Links links,
        Columns columns,
        CopyTriggers triggers,
        Sequences sequences,
        Indexes indexes,
        RowGuards guards,
        Checks checks,
        ForeignKeys foreignKeys,
        MaterializedViews materializedViews,
        TriggerMuting muting,
        ViewSchemas schemas,
        List<Carrier> all) {
    public static Carriers of(Job job) {
        Links links = new Links(job);
        Columns columns = new Columns(job, new OldKeySequence(job, links));
        RowMark mark = new RowMark(job);
        Defaults defaults = new Defaults(job, links.sync());
        Sequences sequences = new Sequences(job);
        Indexes indexes = new Indexes(job);
        RowGuards guards = new RowGuards(job, links);
        Checks checks = new Checks(job, guards);
        CopyTriggers triggers = new CopyTriggers(job, links, mark, defaults, indexes, guards);
        ForeignKeys foreignKeys = new ForeignKeys(job);
        Views views = new Views(job);
        Attachments attachments = new Attachments(job, views);
        ViewSchemas schemas = new ViewSchemas(job, links, views);
        MaterializedViews materializedViews = new MaterializedViews(job, links, views, attachments, schemas);
        TriggerMuting muting = new TriggerMuting(job, attachments);
        return new Carriers(
                links,
                columns,
                triggers,
                sequences,
                indexes,
                guards,
                checks,
                foreignKeys,
                materializedViews,
                muting,
                schemas,
                List.of(
                        new ChangingTables(job, links),
                        columns,
                        mark,
                        defaults,
                        sequences,
                        new OldKeySequence(job, links),
                        indexes,
                        guards,
                        checks,
                        new ExtendedStatistics(job),
                        foreignKeys,
                        new Publications(job),
                        views,
                        materializedViews,
                        attachments,
                        muting,
                        schemas,
                        triggers,
                        new ReplacedRoutines(job),
                        new Routines(job, views),
                        new Dependents(job, views, defaults)));
    }

    public <T> List<T> gather(Function<Carrier, List<T>> part) {
        return all.stream().flatMap(carrier -> part.apply(carrier).stream()).toList();
    }
}
