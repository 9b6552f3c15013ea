package io.keyswap.strategy.column.sync;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.helper.ColumnList;
import io.keyswap.helper.Helper;
import io.keyswap.helper.Row;
import io.keyswap.helper.TriggerFunction;
import io.keyswap.model.KeyswapException;
import io.keyswap.rule.StoredValues;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.RowFill;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** How the key's table passes through the application's generator and row hook. */
public record KeyRows(Job job) {
    /** Gives the rows without a new key one. */
    public RowFill unassigned() {
        return fill(true);
    }

    /** Shows every row's two keys. */
    public RowFill all() {
        return fill(false);
    }

    public void inspect(Findings findings) {
        Relation table = job.keyTable();
        if (!job.scope().origin().hooked()) {
            return;
        }
        if (table.primaryKey().isEmpty() || job.catalog().hasParentOrChild(table)) {
            findings.refuse(
                    Code.ROW_HOOK,
                    table.sql(),
                    "A row hook needs a table with a primary key, and without partitions or inheritance.",
                    "Leave the hook out, and do its work from the output of keyswap mapping.");
        } else if (job.keyTwin().isEmpty()) {
            throw KeyswapException.usage("The key of " + table.sql() + " does not change. Leave the row hook out.");
        }
    }

    /** The function of a trigger that queues the rows which are written before the swap, for the table that has one. */
    public Optional<Helper> queue(ColumnList columns, Side shadow, String name) {
        Relation table = columns.table();
        if (!job.scope().origin().hooked() || shadow == Side.OLD || !table.equals(job.keyTable())) {
            return Optional.empty();
        }
        TriggerFunction function = new TriggerFunction(columns, shadow);
        Row now = function.now();
        return Optional.of(function.around(name, """
                INSERT INTO %s (migration, key, old_value, new_value)
                  SELECT max(id), jsonb_build_array(%s), %s, %s FROM %s WHERE key_table = TG_RELID;""".formatted(
                        job.helpers().qualify("delivery"),
                        table.primaryKey().stream().map(now.column()).collect(Collectors.joining(", ")),
                        now.liveOf(twin()),
                        now.shadowOf(twin()),
                        job.helpers().qualify("migration"))));
    }

    /** Whether a write makes a pair of keys that the hook has not seen. */
    public String isNews(Row now, Row before) {
        return now.shadowOf(twin()) + " IS NOT NULL AND ("
                + job.keyTable().primaryKey().stream()
                        .map(name -> now.column().apply(name) + " IS DISTINCT FROM "
                                + before.column().apply(name))
                        .collect(Collectors.joining(" OR "))
                + ")";
    }

    private RowFill fill(boolean assigns) {
        Relation table = job.keyTable();
        Row row = Row.called("t", job.live().other());
        List<Column> key = table.primaryKey().stream()
                .map(name -> job.twin(table.oid(), name)
                        .map(twin -> on(twin, Side.OLD))
                        .orElse(table.column(name)))
                .toList();
        String value = row.of(twin(), Side.NEW);
        return new RowFill(
                table,
                key,
                row.of(twin(), Side.OLD),
                on(twin(), Side.NEW),
                value + (assigns ? " IS NULL" : " IS NOT NULL"),
                value,
                assigns,
                StoredValues.guard(table));
    }

    private Column on(Twin twin, Side side) {
        return job.shadowOf(twin, side).orElseGet(() -> job.columnOf(twin));
    }

    private Twin twin() {
        return job.keyTwin().orElseThrow();
    }
}
