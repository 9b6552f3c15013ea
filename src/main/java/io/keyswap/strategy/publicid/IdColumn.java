package io.keyswap.strategy.publicid;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Sql;
import io.keyswap.helper.KeyGenerator;
import io.keyswap.helper.Row;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Optional;

/** The column of a public id, which may not exist yet, and the names of its helpers. */
public record IdColumn(Job job, String name) {
    Relation table() {
        return job.keyTable();
    }

    Optional<Column> present() {
        return table().findColumn(name);
    }

    /** As it is, or as it will be once it is added. */
    public Column column() {
        return job.subject();
    }

    String sql() {
        return Sql.name(name);
    }

    String describe() {
        return table().describe(name);
    }

    boolean isAdded() {
        return job.scope().origin().addsColumn();
    }

    boolean isMadeOutside() {
        return job.scope().origin().isMadeOutside();
    }

    boolean isText() {
        return TextToUuid.isText(column().baseType());
    }

    Optional<KeyGenerator> drawing() {
        return job.spec().generate().map(format -> new KeyGenerator(job, describe()));
    }

    String isEmpty(Row row) {
        String value = row.column().apply(name);
        return isText() ? "(" + value + " IS NULL OR " + value + " = '')" : value + " IS NULL";
    }

    /** The primary key as one value. */
    String key(Row row) {
        List<String> parts = table().primaryKey().stream().map(row.column()).toList();
        return parts.size() == 1 ? parts.get(0) : "ROW(" + String.join(", ", parts) + ")";
    }

    /** A new value for a row, or null without a format. */
    String draw(Row row) {
        return drawing()
                .map(drawing -> drawing.mayCollide()
                        ? routine("fresh") + "()"
                        : drawing.format()
                                .expression(drawing.format().derived() ? key(row) : "NULL", drawing.time(row)))
                .orElse("NULL");
    }

    DurableId tableId() {
        return DurableId.of(job.scope().origin().table());
    }

    /** Starts the names of the helpers in the schema keyswap. */
    DurableId routineId() {
        return new DurableId(job.scope().origin().routineId());
    }

    String routine(String word) {
        return job.helpers().qualify(routineId() + "_" + word);
    }

    String helper(String word) {
        return routineId().part(word).helper(Side.NEW);
    }

    Ddl change(String description, List<String> statements) {
        return Ddl.transaction(description, tableId(), Lock.exclusive(List.of(table())), statements);
    }
}
