package io.keyswap.reference;

import io.keyswap.db.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A column that holds the keys of several tables, and the column that says whose key each row has.
 *
 * @param contentTypes the table in which Django keeps what the kind means, or null where the kind is a name itself
 */
record PolymorphicPair(
        Table table,
        Table.Column id,
        Table.Column kind,
        @Nullable Table contentTypes) {
    /** What the name of a kind ends with, as Rails, Laravel and audit triggers write it. */
    static final List<String> ENDINGS =
            List.of("type", "typename", "class", "classname", "kind", "model", "table", "tablename");

    private static final List<String> CONTENT_TYPE_ENDINGS = List.of("contenttypeid", "ctypeid", "ctid");
    private static final List<String> ANY_OBJECT = List.of(
            "objectid",
            "objectpk",
            "objid",
            "rowid",
            "rowpk",
            "recordid",
            "recordpk",
            "entityid",
            "itemid",
            "targetid");

    static List<PolymorphicPair> in(Table table, Tables tables) {
        List<PolymorphicPair> pairs = new ArrayList<>();
        for (Table.Column kind : table.columns()) {
            Table contentTypes =
                    kind.isInteger() && CONTENT_TYPE_ENDINGS.stream().anyMatch(Names.squashed(kind.name())::endsWith)
                            ? tables.of(kind.parent())
                                    .or(() -> tables.exactly(List.of("djangocontenttype"), table).stream()
                                            .findFirst())
                                    .filter(types -> types.column("model").isPresent()
                                            && types.column("id").isPresent())
                                    .orElse(null)
                            : null;
            List<String> endings = contentTypes != null ? CONTENT_TYPE_ENDINGS : kind.label() ? ENDINGS : List.of();
            endings.stream()
                    .flatMap(ending -> Names.before(ending, Names.words(kind.name())).stream())
                    .flatMap(stem -> table.like(idNames(String.join("", stem))).stream())
                    .filter(id -> id.isLoose() && !id.primaryKey() && !id.array() && !kind.array())
                    .findFirst()
                    .ifPresent(id -> pairs.add(new PolymorphicPair(table, id, kind, contentTypes)));
        }
        return pairs;
    }

    private static List<String> idNames(String stem) {
        return stem.isEmpty()
                ? ANY_OBJECT
                : Stream.of("id", "objectid", "objectpk", "objid", "pk", "uuid", "key")
                        .map(stem::concat)
                        .toList();
    }

    String sql() {
        return table.describe(id);
    }

    String condition(List<String> kinds) {
        String values = kinds.stream()
                .map(value -> contentTypes == null ? Sql.literal(value) : value)
                .collect(Collectors.joining(", "));
        return kind.sql() + (kinds.size() == 1 ? " = " + values : " IN (" + values + ")");
    }
}
