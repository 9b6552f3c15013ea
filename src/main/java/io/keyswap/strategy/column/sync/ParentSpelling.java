package io.keyswap.strategy.column.sync;

import io.keyswap.catalog.ForeignKey;
import io.keyswap.db.Sql;
import io.keyswap.helper.Helper;
import io.keyswap.helper.Row;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds how the referenced row spelled its old key. After a rollback, a foreign key matches only that spelling. */
record ParentSpelling(Job job, Twin twin, ForeignKey key, Twin parent) {
    static Optional<ParentSpelling> of(Job job, Twin twin) {
        return job.catalog().family(job.tableOf(twin)).stream()
                .flatMap(table -> job.catalog().foreignKeysFrom(table).stream())
                .filter(key -> key.parent() == null && key.columns().contains(twin.name()))
                .filter(key -> job.twin(key.table(), twin.name())
                        .map(job::topOf)
                        .filter(twin::equals)
                        .isPresent())
                .flatMap(key -> job
                        .twin(
                                key.referencedTable(),
                                key.referencedColumns().get(key.columns().indexOf(twin.name())))
                        .map(parent -> new ParentSpelling(job, twin, key, parent))
                        .stream())
                .findFirst();
    }

    Step create() {
        Row row = Row.bare(job.live().other());
        List<String> columns = new ArrayList<>(List.of(row.of(parent, Side.OLD) + " AS old_key"));
        for (int position = 0; position < key.columns().size(); position++) {
            columns.add(newSide(row, parent.table(), key.referencedColumns().get(position)) + " AS part_" + position);
        }
        return Helper.view(job, view(), twin.tableId(), job.tableOf(parent), columns);
    }

    String lookUp(Row row) {
        return "(SELECT parent.old_key FROM " + view() + " parent WHERE " + matches("parent", row) + ")";
    }

    Link.Probe probe(Row row) {
        String alias = Sql.name(twin.id().text());
        return new Link.Probe(
                " LEFT JOIN " + view() + " " + alias + " ON " + matches(alias, row),
                alias + ".old_key <> " + row.of(twin, Side.OLD));
    }

    private String matches(String alias, Row row) {
        return IntStream.range(0, key.columns().size())
                .mapToObj(position -> alias + ".part_" + position + " = "
                        + newSide(row, twin.table(), key.columns().get(position)))
                .collect(Collectors.joining(" AND "));
    }

    private String newSide(Row row, long table, String column) {
        return job.twin(table, column).map(part -> row.of(part, Side.NEW)).orElseGet(() -> row.column()
                .apply(column));
    }

    private String view() {
        return twin.routine(
                "parent_" + twin.id().part(parent.id() + " " + key.columns().size()));
    }
}
