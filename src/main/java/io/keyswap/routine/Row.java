package io.keyswap.routine;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The columns of a table, a query or a record, with what a migration does to their positions. */
record Row(List<Field> fields, Extent extent) {
    /** A table or type that does not change. */
    static final Row OTHER = new Row(List.of(), Extent.OPEN);

    static final Row UNKNOWN = new Row(List.of(), Extent.UNKNOWN);

    enum Extent {
        /** The fields are all that it has. */
        CLOSED,
        /** It has more, none of which change. */
        OPEN,
        /** It has more, which may be anything. */
        UNKNOWN
    }

    /**
     * @param shift how far the column moves at cutover, or {@link #ADDED}; zero for one that was selected by name
     * @param table the table that it was expanded from
     */
    record Field(Value value, int shift, String table) {
        static final int ADDED = Integer.MIN_VALUE;
    }

    static Row of(List<Value> values) {
        return new Row(values.stream().map(value -> new Field(value, 0, "")).toList(), Extent.CLOSED);
    }

    static Row of(Table table) {
        List<String> names = table.columns().stream().map(Table.Column::name).toList();
        List<Field> fields = new ArrayList<>();
        for (Table.Column column : table.columns()) {
            int shadow =
                    column.change() == null ? -1 : names.indexOf(column.change().shadow());
            int shift = column.added() ? Field.ADDED : shadow < 0 ? 0 : shadow - fields.size();
            boolean array = column.change() != null && column.change().oldType().endsWith("[]");
            fields.add(new Field(new Value(column.name(), column.change(), null, null, array), shift, table.sql()));
        }
        return new Row(fields, Extent.CLOSED);
    }

    static Row joining(List<Row> rows) {
        List<Field> fields = new ArrayList<>();
        Extent extent = Extent.CLOSED;
        for (Row row : rows) {
            fields.addAll(row.fields);
            extent = row.extent.compareTo(extent) > 0 ? row.extent : extent;
        }
        return new Row(fields, extent);
    }

    List<Field> added() {
        return fields.stream().filter(field -> field.shift == Field.ADDED).toList();
    }

    /** The tables whose added columns it has. */
    List<String> origins() {
        return added().stream().map(Field::table).distinct().toList();
    }

    /** A column of a UNION or of VALUES has the key's type if it has that in any branch. */
    Row withKeysOf(Row other) {
        List<Field> merged = new ArrayList<>(fields);
        boolean aligned =
                extent == Extent.CLOSED && other.extent == Extent.CLOSED && other.fields.size() == fields.size();
        for (int index = 0; aligned && index < fields.size(); index++) {
            Field field = fields.get(index);
            Value value = other.fields.get(index).value;
            if (field.value.key() == null && value.key() != null) {
                merged.set(index, new Field(value.named(field.value.name()), field.shift, field.table));
            }
        }
        return new Row(merged, extent);
    }

    boolean gains() {
        for (Field field : fields) {
            if (field.shift == Field.ADDED) {
                return true;
            }
        }
        return false;
    }

    Optional<Value> field(String name) {
        for (Field field : fields) {
            if (field.value.name().equals(name)) {
                return Optional.of(field.value);
            }
        }
        return Optional.empty();
    }

    /** Its one column, if it has no other in any stage. */
    Optional<Value> only() {
        return extent == Extent.CLOSED && fields.size() == 1 ? Optional.of(fields.get(0).value) : Optional.empty();
    }

    /**
     * Whether each value goes to the same column of the target in every stage.
     *
     * @param exact false where PostgreSQL drops spare values and fills in missing ones, as INTO does
     */
    boolean fits(Row target, boolean exact) {
        if (target.extent == Extent.UNKNOWN || (extent == Extent.UNKNOWN && target.gains())) {
            return true;
        }
        boolean closed = extent == Extent.CLOSED && target.extent == Extent.CLOSED;
        int width = closed && !exact
                ? Math.min(fields.size(), target.fields.size())
                : Math.max(fields.size(), target.fields.size());
        int least = closed || exact ? Field.ADDED : 0;
        return IntStream.range(0, width)
                .allMatch(index -> Math.max(least, shift(index)) == Math.max(least, target.shift(index)));
    }

    private int shift(int index) {
        return index < fields.size() ? fields.get(index).shift : 0;
    }
}
