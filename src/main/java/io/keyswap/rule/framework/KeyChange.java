package io.keyswap.rule.framework;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.IntegerType;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A migration as the application sees it: a column gets another type, and tables may have more columns for a while. */
record KeyChange(Job job, Function<ColumnName, Optional<String>> shadowOf) {
    private static final int MAX_NAMES = 6;

    /** The column that the advice names: the key, unless only columns that refer to it change. */
    String column() {
        return job.describe(subject());
    }

    boolean changesKey() {
        return job.keyTwin().isPresent();
    }

    String newType() {
        return subject().fresh().baseType();
    }

    boolean keepsIntegers() {
        return wasInteger() && IntegerType.of(newType()).isPresent();
    }

    boolean wasInteger() {
        return IntegerType.of(subject().old().baseType()).isPresent();
    }

    boolean widensToBigint() {
        return wasInteger()
                && newType().equals("bigint")
                && !subject().old().baseType().equals("bigint");
    }

    /** Whether the database numbers the rows. */
    boolean isSerial() {
        Column column = job.columnOf(subject());
        return column.isIdentity() || column.defaultExpression() != null;
    }

    boolean addsColumns() {
        return job.tables().stream().anyMatch(table -> !addedTo(table).isEmpty());
    }

    /** Every column that a table has at some time and did not have before. */
    List<String> addedTo(Relation table) {
        List<String> names = new ArrayList<>();
        for (Twin twin : job.twinsOn(table)) {
            shadowOf.apply(twin.column())
                    .ifPresent(shadow -> names.addAll(List.of(shadow, twin.old().shadowName())));
        }
        return names.isEmpty()
                ? List.of()
                : Stream.concat(names.stream(), Stream.of(Twin.ROW_MARK)).toList();
    }

    /** The added columns of all tables, for a sentence. */
    String addedColumns() {
        return job.tables().stream()
                .flatMap(table -> addedTo(table).stream())
                .distinct()
                .sorted(Comparator.comparing(Twin.ROW_MARK::equals))
                .collect(Collectors.joining(", "));
    }

    /** One line for all tables that get the same columns, so that a hundred tables take few lines and none is left out. */
    List<String> linePerModel(Function<List<String>, String> code) {
        Map<List<String>, List<String>> tables = job.tables().stream()
                .filter(table -> !table.partition() && !addedTo(table).isEmpty())
                .collect(Collectors.groupingBy(
                        this::addedTo, LinkedHashMap::new, Collectors.mapping(Relation::sql, Collectors.toList())));
        return tables.entrySet().stream()
                .map(group -> code.apply(group.getKey()) + " # "
                        + listed(group.getValue()).replaceAll("\\R", " "))
                .toList();
    }

    private Twin subject() {
        return job.keyTwin().orElse(job.twins().get(0));
    }

    private static String listed(List<String> names) {
        return names.size() <= MAX_NAMES + 1
                ? String.join(", ", names)
                : String.join(", ", names.subList(0, MAX_NAMES)) + " and " + (names.size() - MAX_NAMES) + " more";
    }
}
