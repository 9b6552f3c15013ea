package io.keyswap.strategy.column.carrier;

import io.keyswap.carrier.Defaults;
import io.keyswap.catalog.Column;
import io.keyswap.db.Sql;
import io.keyswap.helper.ColumnList;
import io.keyswap.helper.Helper;
import io.keyswap.helper.Row;
import io.keyswap.helper.TriggerFunction;
import io.keyswap.layout.Layout;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.strategy.column.sync.Link;
import io.keyswap.strategy.column.sync.Links;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The function that sees a value in a shadow first. One that came by position or through a schema of views is meant, and
 * the live column follows it. One that was copied along with the rest of a row is thrown away.
 */
record InboundTrigger(Job job, Links links, Defaults defaults, boolean marked) {
    /** The argument of the trigger for an UPDATE that sets every column. */
    static final String WHOLE_ROW = "'whole row'";

    private static final Pattern NEXT_VALUE = Pattern.compile("nextval\\(('(?:[^']|'')*')::regclass\\)");

    /** Says whether the client's statement lists a shadow. That tells a copy from a client that knows no row mark. */
    Helper listsShadow() {
        return Helper.innerFunction(job.routine("lists"), "text", "boolean", """
                DECLARE asked text := extract(epoch FROM statement_timestamp()) || ' ' || hashtext($1); lists boolean;
                BEGIN
                  -- A statement of many rows is read once.
                  IF starts_with(current_setting('keyswap.lists', true), asked || ' ') THEN
                    RETURN right(current_setting('keyswap.lists'), 4) = 'true';
                  END IF;
                  lists := coalesce(current_query() ~* $1%s, false);
                  PERFORM set_config('keyswap.lists', asked || ' ' || lists, true);
                  RETURN lists;
                END""".formatted(
                        marked ? " AND current_query() !~* " + Sql.literal(columnList(Stream.of(Twin.ROW_MARK))) : ""));
    }

    /** Whether an INSERT may have given a shadow a value. */
    String inserted(Link link, Row now) {
        return defaults.keptByShadow(link.twin(), now.shadow())
                .map(value -> now.shadowOf(link.twin()) + " IS DISTINCT FROM " + value)
                .orElseGet(() -> link.insertedIntoShadow(now));
    }

    Helper function(ColumnList columns, Side shadow, String name) {
        TriggerFunction function = new TriggerFunction(columns, shadow);
        Row now = function.now();
        Row before = function.before();
        List<Link> some = links.on(columns.table());
        String lists = job.routine("lists") + "("
                + Sql.literal(columnList(
                        some.stream().map(link -> link.twin().half(shadow).shadowName()))) + ")";
        StringBuilder body = new StringBuilder("IF TG_OP = 'INSERT' THEN\n    DECLARE copied boolean := "
                + (marked ? now.column().apply(Twin.ROW_MARK) + " IS TRUE OR " : "") + lists + "; BEGIN\n");
        some.forEach(link -> body.append(onInsert(link, now)));
        body.append("    END;\n");
        if (job.hasViewSchemas()) {
            body.append("  ELSIF TG_NARGS > 0 THEN\n");
            some.forEach(link ->
                    body.append("    " + now.shadowOf(link.twin()) + " := " + before.shadowOf(link.twin()) + ";\n"));
            body.append("  ELSE\n");
            some.forEach(link -> body.append(
                    "    IF " + link.updatedInShadow(now, before) + " THEN " + follow(link, now) + " END IF;\n"));
        }
        return function.around(name, body + "  END IF;");
    }

    private String onInsert(Link link, Row now) {
        Twin twin = link.twin();
        String discard = now.shadowOf(twin) + " := "
                + defaults.keptByShadow(twin, now.shadow()).orElse("NULL") + ";";
        String builtWhole = marked
                ? " OR (%s IS NULL AND %s IS NOT NULL)".formatted(now.column().apply(Twin.ROW_MARK), now.liveOf(twin))
                : "";
        String notTheDefault = defaults.keptByShadow(twin, now.shadow())
                .map(value -> " OR (" + link.value(now, now.shadow()) + ") IS DISTINCT FROM " + value)
                .orElse("");
        return "      IF copied%s THEN %s END IF;\n      %s\n      IF %s THEN %s END IF;\n"
                .formatted(
                        builtWhole + notTheDefault,
                        discard,
                        link.follow(now).isPresent() ? "" : unlessDefaulted(twin, now, discard),
                        inserted(link, now),
                        // Without the mark it could be a copy, which must not take the place of its original.
                        (marked ? link.takeStoredKey(now) : "") + follow(link, now));
    }

    private String follow(Link link, Row now) {
        Twin twin = link.twin();
        return link.follow(now).orElseGet(() -> """
                %1$s := %2$s;
                        IF %1$s IS NULL AND %3$s IS NOT NULL THEN
                          RAISE data_exception USING MESSAGE = format('%%s cannot hold the key %%s', %4$s, %3$s);
                        END IF;""".formatted(
                now.liveOf(twin), link.value(now, now.live()), now.shadowOf(twin), Sql.literal(job.describe(twin))));
    }

    /** Runs a statement if the writer, and not the column's default, gave the live value. */
    private String unlessDefaulted(Twin twin, Row now, String statement) {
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
        // A shard gets its defaults from another session, so currval tells nothing there.
        if (sequence.isPresent() && !replacedByGiven && !Layout.of(job).isSharded()) {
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

    /** A regular expression for the column list of an INSERT or COPY that has one of these names. */
    private static String columnList(Stream<String> names) {
        return names.map(name -> name.replace("\"", "\"\"").replaceAll("[\\p{Punct}&&[^_]]", "\\\\$0"))
                .collect(Collectors.joining(
                        "|",
                        "\\m(insert\\s+into|copy)\\s+(\"[^\"]*\"|[^\\s(\"])+(\\s+as\\s+[^\\s(]+)?\\s*\\((?!\\s*(select|values|with)\\M)([^()]*,)?\\s*\"?(",
                        ")\"?\\s*[,)]"));
    }
}
