package io.keyswap.export;

import io.keyswap.db.Sql;
import io.keyswap.step.Ddl;
import io.keyswap.step.Scan;
import io.keyswap.step.Script;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The text of a script's parts, swaps and endings. Each can be run again. */
record ScriptText(Script script, Bookmark bookmark, StepText steps) {
    private static final String OLD = "live = 'old'";
    private static final String NEW = "live = 'new'";

    /** With its default lock, Flyway keeps a transaction open for which an index build would wait for ever. */
    private static final String NO_FLYWAY_TRANSACTION =
            "NOT EXISTS (SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)"
                    + " WHERE locktype = 'advisory' AND classid = 18028 AND datname = current_database()"
                    + " AND state = 'idle in transaction')";

    String start(String facts) {
        return (steps.psql()
                        ? ""
                        : require(NO_FLYWAY_TRANSACTION, "set flyway.postgresql.transactional.lock to false") + "\n")
                + bookmark.create(facts) + "\n"
                + require(
                        bookmark.says("live IN ('old', 'new')"),
                        "abort.sql or finalize.sql is half done: run it again");
    }

    String part(Script.Part part) {
        List<String> texts = new ArrayList<>();
        for (Step step : part.steps()) {
            String name = Sql.literal(part.phase().number() + " " + part.table() + " " + texts.size());
            if (part.phase().isOnce()) {
                // A scan leaves no note of its own. It is done once the columns are there.
                texts.add(steps.of(
                        step,
                        bookmark.says(OLD + " AND "
                                + (step instanceof Scan
                                        ? "NOT EXISTS (SELECT FROM unnest(done) step WHERE step NOT LIKE '"
                                                + part.phase().number() + " %')"
                                        : name + " <> ALL (done)")),
                        List.of(),
                        List.of(bookmark.set("done = done || " + name + "::text"))));
            } else {
                List<String> first = part.phase().replaces() ? List.of(bookmark.requireUnchanged(Side.OLD)) : List.of();
                texts.add(steps.of(step, bookmark.says(OLD), first, List.of()));
            }
        }
        return String.join("\n", texts);
    }

    String cutover() {
        return String.join(
                "\n",
                require(bookmark.says(NEW + " OR left_by_swap = '{}'"), "rollback.sql is half done: run it again"),
                swap(script.cutover(), Side.NEW),
                require(bookmark.says(NEW), "the new key is not live: run the files in order, from the first"));
    }

    String rollback() {
        return underWay(
                require(
                        bookmark.says("live IN ('old', 'new')"),
                        "abort.sql or finalize.sql has begun, so there is no way back"),
                after(script.cutover(), Side.NEW),
                swap(script.rollback(), Side.OLD));
    }

    String abort() {
        return ending(Side.OLD, script.rollback(), script.abort(), "the new key is live: run rollback.sql first");
    }

    String finish() {
        return ending(Side.NEW, script.cutover(), script.finish(), "the original key is live: cut over first");
    }

    private String ending(Side live, Script.Turn last, List<Step> drops, String complaint) {
        String keeping = "'keeping " + live.word() + "'";
        return underWay(
                require(bookmark.says("live IN ('" + live.word() + "', " + keeping + ")"), complaint),
                after(last, live),
                bookmark.set("live = " + keeping) + ";\n",
                each(drops, "true"),
                bookmark.drop());
    }

    private String swap(Script.Turn turn, Side to) {
        String from = "live = '" + to.other().word() + "'";
        String left = Sql.literal(
                Sql.array(IntStream.rangeClosed(0, turn.after().size()).boxed().toList()));
        String ready = Stream.concat(Stream.of("true"), turn.ready().stream())
                .collect(Collectors.joining(")\n    AND (", "(", ")"));
        return String.join(
                "\n",
                each(turn.before(), from),
                require(
                        bookmark.says("NOT " + from) + " OR " + ready,
                        "an earlier step is not done: run the files in order"),
                steps.of(
                        turn.swap(),
                        bookmark.says(from),
                        List.of(bookmark.requireUnchanged(to.other())),
                        List.of(bookmark.set("live = '" + to.word() + "', left_by_swap = " + left))),
                after(turn, to));
    }

    /** What a swap left for after its commit. The last step notes the definitions that the way back relies on. */
    private String after(Script.Turn turn, Side live) {
        String isLive = "live = '" + live.word() + "'";
        List<String> texts = new ArrayList<>();
        for (Ddl step : turn.after()) {
            String name = "'" + (texts.size() + 1) + "'";
            texts.add(steps.of(
                    step,
                    bookmark.says(isLive + " AND " + name + " = ANY (left_by_swap)"),
                    List.of(),
                    List.of(bookmark.set("left_by_swap = array_remove(left_by_swap, " + name + ")"))));
        }
        texts.add(bookmark.set("left_by_swap = '{}'" + (live == Side.NEW ? ", new_facts = " + bookmark.facts() : ""))
                + " WHERE " + isLive + " AND left_by_swap <> '{}';\n");
        return String.join("\n", texts);
    }

    private String each(List<Step> some, String when) {
        return some.stream().map(step -> steps.of(step, bookmark.says(when))).collect(Collectors.joining("\n"));
    }

    /** One file may serve several keys, so one that is not being migrated is passed over. */
    private String underWay(String... texts) {
        return "SELECT " + bookmark.exists() + " AS under_way \\gset keyswap_\n\\if :keyswap_under_way\n\n"
                + String.join("\n", texts) + "\\else\n"
                + StepText.block("BEGIN RAISE WARNING USING MESSAGE = "
                        + Sql.literal("no migration of " + script.subject() + " is under way, so nothing was changed")
                        + "; END")
                + "\\endif\n";
    }

    private static String require(String condition, String complaint) {
        return StepText.block("BEGIN\n  IF (" + condition
                + ") IS NOT TRUE THEN\n    RAISE object_not_in_prerequisite_state USING MESSAGE = "
                + Sql.literal(complaint) + ";\n  END IF;\nEND");
    }
}
