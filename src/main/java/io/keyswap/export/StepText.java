package io.keyswap.export;

import io.keyswap.db.Json;
import io.keyswap.db.Sql;
import io.keyswap.model.Finding;
import io.keyswap.model.Settings;
import io.keyswap.step.Backfill;
import io.keyswap.step.Ddl;
import io.keyswap.step.PassSchedule;
import io.keyswap.step.Scan;
import io.keyswap.step.SnapshotWait;
import io.keyswap.step.Step;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes one step as SQL that needs no keyswap: it retries for its locks, and does nothing once it is done.
 *
 * @param psql whether psql's own commands may be used
 */
record StepText(Settings settings, boolean psql) {
    /** @param when a condition without which the step is passed over */
    String of(Step step, String when) {
        return of(step, when, List.of(), List.of());
    }

    /** A step that is one transaction can have more in it: some statements once it has its locks, and some at its end. */
    String of(Step step, String when, List<String> first, List<String> last) {
        // The order matters: doneWhen may name what exists only while the condition holds.
        String needed = step.doneWhen() == null
                ? "SELECT " + when
                : "SELECT CASE WHEN " + when + " THEN (" + step.doneWhen() + ") IS NOT TRUE ELSE false END";
        return heading(step) + body(step, needed, first, last);
    }

    /** Names may hold line breaks, which would end the comment. */
    static String comment(String text) {
        return "-- " + text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ") + "\n";
    }

    static String block(String body) {
        return "DO " + Sql.body("\n" + body + "\n") + ";\n";
    }

    private String body(Step step, String needed, List<String> first, List<String> last) {
        Map<String, String> values = new HashMap<>();
        values.put("needed", quoted(needed));
        values.put("wait", "interval '" + settings.lockWait().toMillis() + " ms'");
        if (step instanceof Ddl ddl && !ddl.atomic()) {
            String statements = String.join(";\n", ddl.statements()) + ";\n";
            return psql
                    ? needed + " AS needed \\gset keyswap_\n\\if :keyswap_needed\n" + statements + "\\endif\n"
                    : statements;
        }
        String template;
        if (step instanceof Ddl ddl) {
            template = "transaction";
            values.put(
                    "statements",
                    Stream.of(ddl.opening(settings.lockTimeout()), first, ddl.statements(), last)
                            .flatMap(List::stream)
                            .map(statement -> "EXECUTE " + quoted(statement) + ";")
                            .collect(Collectors.joining("\n      ")));
        } else if (step instanceof Backfill backfill) {
            template = "backfill";
            values.put("table", Sql.regclass(backfill.relation().sql()));
            values.put("lock", quoted("LOCK TABLE ONLY " + backfill.relation().sql() + " IN ROW EXCLUSIVE MODE"));
            values.put("silent", quoted("SELECT " + backfill.triggersSeen()));
            values.put("remaining", quoted(backfill.remaining("$1", "$2")));
            values.put("fullest", quoted(backfill.fullestPage("$1", "$2")));
            values.put("schedules", Sql.literal(Json.write(PassSchedule.table(backfill.addedBytes()))));
            values.put("pass", quoted(backfill.pass("$1", "$2", "$3")));
        } else if (step instanceof Scan scan) {
            template = "scan";
            Scan.Complaint complaint = scan.complaint();
            values.put(
                    "examples",
                    quoted("SELECT string_agg(value, E'\\n') FROM (" + scan.examples() + ") found (value)"));
            values.put("level", complaint.severity() == Finding.Severity.WARNING ? "WARNING" : "EXCEPTION");
            values.put("message", Sql.literal("values in " + complaint.subject() + " " + complaint.problem()));
            values.put("advice", Sql.literal(complaint.advice()));
        } else {
            template = "drain";
            values.put("horizon", quoted(SnapshotWait.HORIZON));
            values.put(
                    "holders",
                    quoted("SELECT string_agg(pid::text, ', ') FROM (" + SnapshotWait.holders("$1") + ") found"));
        }
        return block(Sql.fill("export/" + template + ".sql", values));
    }

    private static String heading(Step step) {
        return comment(step.description())
                + step.locks().stream()
                        .map(lock -> comment("  locks " + lock.relation() + " in "
                                + lock.mode().sql() + " mode"
                                + (lock.mode().blocksApplication() ? ", which blocks the application" : "")))
                        .collect(Collectors.joining());
    }

    private static String quoted(String sql) {
        return Sql.dollarQuoted("sql", sql);
    }
}
