package io.keyswap.plan;

import io.keyswap.catalog.Column;
import io.keyswap.db.Sql;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a trigger does with a value that was written into the shadow: by position, or through a schema of views. */
final class Inbound {
    private static final Pattern NEXT_VALUE = Pattern.compile("nextval\\(('(?:[^']|'')*')::regclass\\)");

    private Inbound() {}

    static String statements(Job job, Link link, Row now, Row before) {
        Twin twin = link.twin();
        String live = now.liveOf(twin);
        String shadow = now.shadowOf(twin);
        String column = Sql.literal(job.describe(twin));
        String follow =
                link.follow(now).orElseGet(() -> """
                        %1$s := %2$s;
                            IF %1$s IS NULL AND %3$s IS NOT NULL THEN
                              RAISE data_exception USING MESSAGE = format('%%s cannot hold the key %%s', %4$s, %3$s);
                            END IF;""".formatted(live, link.value(now, now.live()), shadow, column));
        String refuseBoth = link.follow(now).isPresent()
                ? ""
                : unlessDefaulted(job, twin, now, """
                        RAISE check_violation USING
                              MESSAGE = format('%%s was given both %%s and, in its shadow column, %%s', %s, %s, %s),
                              HINT = 'Name the columns in the INSERT, and leave the shadow column out.';""".formatted(column, live, shadow));
        String onInsert = "IF TG_OP = 'INSERT' AND (%s) THEN\n    %s\n    %s\n  "
                .formatted(link.insertedIntoShadow(now), refuseBoth, follow);
        String onUpdate = job.hasViewSchemas()
                ? "ELSIF TG_OP = 'UPDATE' AND (%s) THEN\n    %s\n  "
                        .formatted(link.updatedInShadow(now, before), follow)
                : "";
        return onInsert + onUpdate + "END IF;";
    }

    /** Runs a statement if the writer, and not the column's default, gave the live value. */
    private static String unlessDefaulted(Job job, Twin twin, Row now, String statement) {
        String live = now.liveOf(twin);
        Column column = job.columnOf(job.topOf(twin));
        Optional<String> sequence = column.isIdentity()
                ? job.sequenceOwnedBy(twin)
                        .map(owned ->
                                Sql.literal(job.catalog().relation(owned.oid()).sql()))
                : Optional.ofNullable(column.defaultExpression())
                        .map(NEXT_VALUE::matcher)
                        .filter(Matcher::matches)
                        .map(matcher -> matcher.group(1));
        boolean replacedByGiven =
                job.isKey(twin) && job.spec().defaultExpression().isPresent();
        if (sequence.isPresent() && !replacedByGiven) {
            return """
                    DECLARE given boolean; BEGIN
                          BEGIN given := %1$s::text <> currval(%2$s::text)::text;
                          EXCEPTION WHEN object_not_in_prerequisite_state THEN given := %1$s IS NOT NULL;
                            WHEN undefined_table OR invalid_schema_name OR insufficient_privilege THEN given := false; END;
                          IF given THEN %3$s END IF;
                        END;""".formatted(live, sequence.get(), statement);
        }
        return column.defaultExpression() != null || replacedByGiven
                ? ""
                : "IF " + live + " IS NOT NULL THEN " + statement + " END IF;";
    }
}
