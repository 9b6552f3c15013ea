package io.keyswap.strategy.column.sync;

import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.Widening;
import io.keyswap.db.Sql;
import io.keyswap.helper.Row;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.Optional;

/** A column that refers to a generated key, and takes its other side from the key's table. */
public record GeneratedReference(Job job, GeneratedKeys generated, Twin twin, String oldBaseType) implements Link {
    /** Whether a write touched a twin. The backfill, which only fills an empty shadow, does not count. */
    static String written(Twin twin, Row now, Row before) {
        return "NOT (%s) OR %s OR (%s AND (%s IS NOT NULL OR NOT %s))"
                .formatted(
                        now.bothOrNeither(twin),
                        now.differs(before, twin, now.live()),
                        now.differs(before, twin, now.shadow()),
                        before.shadowOf(twin),
                        GeneratedKeys.TRUSTED);
    }

    @Override
    public String agrees(Row row) {
        return "(" + row.bothOrNeither(twin) + ")";
    }

    @Override
    public String value(Row row, Side side) {
        String other = row.of(twin, side.other());
        String found = generated.reservations().resolve(side, other);
        Twin key = generated.key();
        if (twin.table() == key.table()) {
            // A row that refers to itself is not in the table yet.
            found = "(CASE WHEN %s = %s THEN %s ELSE %s END)"
                    .formatted(other, row.of(key, side.other()), row.of(key, side), found);
        }
        return side == Side.OLD && !oldBaseType.equals(key.old().baseType()) ? fitted(found) : found;
    }

    /** A parent that has no old key is reported for its own table. */
    @Override
    public String misfit(Row row) {
        String parent = generated.convert(row.liveOf(twin), Side.OLD, oldBaseType);
        return row.shadowOf(twin) + " IS NULL AND " + parent + " IS NOT NULL AND " + fitted(parent) + " IS NULL";
    }

    private String fitted(String oldKey) {
        return IntegerType.of(oldBaseType).isPresent()
                ? new Widening(IntegerType.BIGINT).backward(oldKey, oldBaseType)
                : Statements.fitted(oldKey, oldBaseType);
    }

    @Override
    public String fill(Row row) {
        // The trigger sees to the few rows whose parent this does not find.
        return generated.convert(row.liveOf(twin), row.shadow(), oldBaseType);
    }

    @Override
    public Optional<String> problem(Side shadow) {
        return shadow == Side.OLD && !oldBaseType.equals(generated.key().old().baseType())
                ? Optional.of("refer to rows whose old key does not fit " + oldBaseType)
                : Optional.empty();
    }

    @Override
    public Optional<Probe> probe(Row row) {
        String live = GeneratedKeys.column(row.live());
        String shadow = GeneratedKeys.column(row.shadow());
        String pairs = GeneratedKeys.pairs(generated.key());
        String parent = Sql.name(twin.id().text());
        String joins = " LEFT JOIN %s %s ON %2$s.%s = %s".formatted(pairs, parent, live, row.liveOf(twin));
        String wrong = parent + "." + shadow + " <> " + row.shadowOf(twin);
        if (job.mayHaveOrphans(twin)) {
            // An orphan must not gain a parent by the swap.
            String other = Sql.name(twin.id() + " other");
            joins += " LEFT JOIN %s %s ON %2$s.%s = %s".formatted(pairs, other, shadow, row.shadowOf(twin));
            wrong += " OR " + other + "." + live + " <> " + row.liveOf(twin);
        }
        return Optional.of(new Probe(joins, wrong));
    }

    @Override
    public String stale(Row now, Row before) {
        return written(twin, now, before);
    }

    @Override
    public String updatedInShadow(Row now, Row before) {
        return before.shadowOf(twin) + " IS DISTINCT FROM " + now.shadowOf(twin) + " AND NOT "
                + now.differs(before, twin, now.live()) + " AND " + before.bothOrNeither(twin);
    }
}
