package io.keyswap.rule.framework;

import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Without a BEFORE UPDATE row trigger, PostgreSQL picks an UPDATE's row lock by the values that change. With one it locks
 * first, and goes by the columns that may change. If one of them is unique it takes FOR UPDATE, which keeps out the FOR KEY
 * SHARE of a foreign key's check.
 */
record RowLockRules(KeyChange change) {
    private static final String EFFECT =
            " blocks the checks of foreign keys that refer to the row, and can deadlock with them. The cause is keyswap's trigger, so this lasts until finalize.";

    void inspect(Set<Framework> frameworks, Findings findings) {
        String object = change.job().keyTable().sql();
        // A trigger may change anything, so every generated column counts as set.
        List<String> generated =
                uniqueColumns((table, name) -> table.column(name).generated());
        if (!generated.isEmpty()) {
            findings.warn(
                    Code.ROW_LOCK,
                    object,
                    "These generated columns are unique, so every UPDATE of a row in their tables" + EFFECT,
                    "Update a row before you write rows that refer to it, and retry on deadlock. Or use --strategy copy.",
                    generated);
        }
        String narrowSaves = frameworks.stream()
                .flatMap(framework -> framework.narrowSave().stream())
                .collect(Collectors.joining(" or "));
        List<String> plain = uniqueColumns((table, name) ->
                !table.column(name).generated() && !table.primaryKey().contains(name));
        if (!narrowSaves.isEmpty() && !plain.isEmpty()) {
            findings.warn(
                    Code.ROW_LOCK,
                    object,
                    "Saving a whole row sets these unique columns. Even with the same values, such an UPDATE" + EFFECT,
                    "Set only the columns that changed, with " + narrowSaves + ". Or use --strategy copy.",
                    plain);
        }
    }

    private List<String> uniqueColumns(BiPredicate<Relation, String> wanted) {
        return change.job().leaves().stream()
                .filter(this::locksMore)
                .flatMap(table -> uniqueColumnsOf(table)
                        .filter(name -> wanted.test(table, name))
                        .map(root(table)::describe))
                .distinct()
                .toList();
    }

    /** Those of the indexes that a foreign key could use. */
    private Stream<String> uniqueColumnsOf(Relation table) {
        return change.job().catalog().indexesOn(table).stream()
                .filter(index -> index.unique() && !index.partial() && !index.onExpressions())
                .flatMap(index -> index.keyColumns().stream())
                .filter(name -> !change.addedTo(table).contains(name));
    }

    private boolean locksMore(Relation table) {
        Job job = change.job();
        return !change.addedTo(table).isEmpty()
                && job.catalog().foreignKeys().stream().anyMatch(key -> key.referencedTable() == table.oid())
                && job.userAttachmentsOn(table).stream().noneMatch(RowLockRules::isBeforeUpdate);
    }

    /** One that is disabled, or is for other columns, has the same effect on the lock. */
    private static boolean isBeforeUpdate(Attachment attachment) {
        return attachment.beforeRow() && Tokens.of(attachment.definition()).find("UPDATE") >= 0;
    }

    private Relation root(Relation table) {
        return table.partition()
                ? table.parents().stream()
                        .map(change.job().catalog().relations()::get)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .map(this::root)
                        .orElse(table)
                : table;
    }
}
