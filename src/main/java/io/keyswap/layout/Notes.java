package io.keyswap.layout;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.step.DurableId;
import io.keyswap.step.Step;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The table in which the row guards note each table that has a row out of step. */
public class Notes {
    private final String name;

    Notes(String name) {
        this.name = name;
    }

    /** All notes, as written after FROM. They have the column {@code relation}. */
    public String all() {
        return name;
    }

    /** The body of the function that a guard calls with its table's OID. */
    public String writer() {
        return Sql.fill("helpers/note.sql", Map.of("notes", name));
    }

    /** Steps that come before the transaction that replaces a guard. */
    public List<Step> beforeClearing(DurableId id, Relation table, String guard) {
        return List.of();
    }

    /** Forgets a table, in the transaction that replaces its guard. */
    public List<String> clear(Relation table, String guard) {
        return List.of("DELETE FROM " + name + " WHERE relation = " + Sql.regclass(table.sql()));
    }

    public String anyOf(List<Relation> tables) {
        return tables.stream()
                .map(table -> Sql.regclass(table.sql()))
                .collect(Collectors.joining(", ", "EXISTS (SELECT FROM " + all() + " WHERE relation IN (", "))"));
    }

    String name() {
        return name;
    }
}
