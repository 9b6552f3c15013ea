package io.keyswap.clients;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ActiveRecordTest extends RecipeTest {
    private static final String UNPREPARED = "?prepared_statements=false";

    private static String ruby = "";

    @BeforeAll
    static void needsActiveRecord() {
        ruby = Interpreter.require("ruby", "-e", "gem 'activerecord'; gem 'pg'");
    }

    @Test
    void theRecipeKeepsEveryProcessWorkingAndEachPartOfItIsNeeded() {
        Interpreter prepared = boot("", "public");
        assertThat(prepared.evaluate("create_schema")).isEqualTo("ok");
        Finding recipe = finding(WIDEN, "framework");
        assertThat(recipe.text()).contains("prepared_statements: false", "restart every process");
        Supplier<Interpreter> boot = () -> deploy(recipe, boot(UNPREPARED, "public"));
        assertThat(deploy(recipe, prepared).evaluate("work")).isEqualTo("ok");

        untilReady(WIDEN, boot);
        Interpreter ignoringNothing = boot(UNPREPARED, "public");
        assertThat(ignoringNothing.evaluate("work")).isEqualTo("ok");
        thereAndBackAndThere("orders", boot);
        assertThat(ignoringNothing.evaluate("work")).contains("\"newid\"", "does not exist");
        assertThat(prepared.evaluate("work")).contains("cached plan must not change result type");

        // Those that booted while the key was a bigint are as good as restarted.
        List.of("start", "run", "rollback").forEach(application::remove);
        outgrowInteger("orders");
        assertThat(prepared.evaluate("work")).contains("RangeError");
        stage("finalize", () -> keyswap.finish("orders", Finish.PLAIN), () -> boot("", "public"));
    }

    @Test
    void findsNoKeyOrDefaultInAViewAndMisreadsAKeyOfAnotherKind() {
        Interpreter running = boot(UNPREPARED, "public");
        assertThat(running.evaluate("create_schema; work")).isEqualTo("ok");
        Spec spec = Spec.table("orders").generate("uuid7").oldSchema("v1").newSchema("v2");
        assertThat(finding(spec, "view-schema").message()).contains("no primary key and no defaults");
        assertThat(finding(spec, "framework").advice()).contains("Stop every process");

        keyswap.run(spec, Stage.CUTOVER);

        assertThat(boot("", "v1,public").evaluate("[Order.primary_key, Order.new.note]"))
                .isEqualTo("[nil, nil]");
        assertThat(running.evaluate("Order.first.id.class")).isEqualTo("Integer");
    }

    private Interpreter boot(String urlOptions, String searchPath) {
        return start(ruby, "active_record.rb", urlOptions, searchPath);
    }

    /** Each line goes into the models of the tables that its comment names. */
    private static Interpreter deploy(Finding recipe, Interpreter process) {
        for (String line : recipe.evidence()) {
            for (String table : line.substring(line.indexOf("# ") + 2).split(", ", -1)) {
                assertThat(process.evaluate(
                                "model_of('%s').class_eval('%s')".formatted(table.replace("public.", ""), line)))
                        .contains("\"keyswap_row\"]");
            }
        }
        return process;
    }
}
