package io.keyswap.strategy.column.sync;

import io.keyswap.db.Sql;
import io.keyswap.helper.Row;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.Optional;

/** The key itself, where its new value is made up: given once, and kept whatever happens to the row. */
public record GeneratedKey(Job job, GeneratedKeys generated, Twin twin) implements Link {
    @Override
    public String agrees(Row row) {
        return "(" + row.bothOrNeither(twin) + ")";
    }

    @Override
    public String value(Row row, Side side) {
        String time = generated.drawing().time(row);
        return "coalesce(%s, %s)"
                .formatted(row.of(twin, side), generated.fresh(side, row.of(twin, side.other()), time));
    }

    @Override
    public Optional<String> problem(Side shadow) {
        return Optional.of("have no old key, since its sequence has run out").filter(problem -> shadow == Side.OLD);
    }

    @Override
    public String stale(Row now, Row before) {
        return GeneratedReference.written(twin, now, before);
    }

    @Override
    public String copy(Row now, Row before) {
        String shadow = now.shadowOf(twin);
        Reservations reservations = generated.reservations();
        return """

                    IF %7$s AND NOT %8$s THEN %1$s := NULL; END IF;
                IF TG_OP = 'INSERT' THEN %1$s := %2$s;
                ELSE
                  %1$s := coalesce(%3$s, %1$s);
                      IF %4$s THEN %5$s END IF;
                    END IF;
                    %1$s := %6$s;
                """.formatted(
                        shadow,
                        reservations.claim(now.shadow(), now.liveOf(twin), shadow),
                        before.shadowOf(twin),
                        now.differs(before, twin, now.live()),
                        // Another row may take the key that this one leaves, under children that stay.
                        reservations.relinkAtCommit(now.shadow(), now.liveOf(twin)) + " "
                                + reservations.relinkAtCommit(now.shadow(), before.liveOf(twin)),
                        value(now, now.shadow()),
                        // Only the inbound trigger can tell that an inserted value was meant, and not copied.
                        now.shadow() == Side.OLD || job.hasViewSchemas() ? "TG_OP = 'UPDATE'" : "true",
                        GeneratedKeys.TRUSTED);
    }

    @Override
    public String insertedIntoShadow(Row now) {
        String given = now.shadowOf(twin) + " IS NOT NULL";
        return derivesLive(now) ? GeneratedKeys.isPlaceholder(now.liveOf(twin)) + " OR " + given : given;
    }

    @Override
    public String updatedInShadow(Row now, Row before) {
        return before.shadowOf(twin) + " IS NOT NULL AND " + now.differs(before, twin, now.shadow());
    }

    @Override
    public Optional<String> follow(Row now) {
        String live = now.liveOf(twin);
        return Optional.of("""
                IF TG_OP = 'UPDATE' THEN RAISE feature_not_supported USING MESSAGE = %s; END IF;
                    %s%s := coalesce(%s, %s);""".formatted(
                        Sql.literal(job.describe(twin) + " can be changed only through the schema of the live key"),
                        derivesLive(now)
                                ? "IF %s THEN %s := NULL; END IF; %s := %s; "
                                        .formatted(
                                                GeneratedKeys.isPlaceholder(live),
                                                live,
                                                now.shadowOf(twin),
                                                value(now, Side.OLD))
                                : "",
                        live,
                        generated.reservations().promised(now.live(), now.shadowOf(twin)),
                        value(now, now.live())));
    }

    @Override
    public String takeStoredKey(Row now) {
        return "%1$s := coalesce(%2$s, %1$s); "
                .formatted(now.liveOf(twin), generated.convert(now.shadowOf(twin), now.live(), ""));
    }

    private boolean derivesLive(Row row) {
        return row.live() == Side.NEW && generated.format().derived();
    }
}
