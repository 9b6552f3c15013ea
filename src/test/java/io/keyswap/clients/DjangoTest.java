package io.keyswap.clients;

import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DjangoTest extends RecipeTest {
    private static final Spec SPEC = Spec.table("shop_order").to("bigint");
    private static final String CONSTRAINTS = "select oid from pg_constraint where contype in ('p', 'f') order by 1";

    private static String python = "";

    @BeforeAll
    static void needsDjango() {
        python = Interpreter.require("python3", "-c", "import django.db.backends.postgresql.base");
    }

    @BeforeEach
    void createProject() throws IOException {
        Files.copy(
                Interpreter.SCRIPTS.resolve("django_models.py"),
                Files.createDirectory(folder.resolve("shop")).resolve("models.py"));
        Files.createFile(folder.resolve("shop/__init__.py"));
    }

    @Test
    void theRecipeKeepsEveryProcessWorkingAndAltersNothingAgain() throws IOException {
        migrate(boot(), "initial");
        assertThat(finding(SPEC, "framework").advice())
                .contains(
                        "public.shop_order.id a models.BigAutoField",
                        "SeparateDatabaseAndState(state_operations=[...])");

        untilReady(SPEC, this::boot);
        thereAndBackAndThere("shop_order", this::boot);

        edit("models.py", text -> text.replace("models.AutoField", "models.BigAutoField"));
        Interpreter manager = boot();
        manager.evaluate("manage('makemigrations', 'shop', '--name', 'big')");
        assertThat(manager.evaluate("manage('sqlmigrate', 'shop', '0002')")).contains("TYPE bigint");
        edit(
                "migrations/0002_big.py",
                text -> text.replace(
                                        "operations = [",
                                        "operations = [migrations.SeparateDatabaseAndState(state_operations=[")
                                .stripTrailing()
                        + ")]\n");
        List<String> constraints = database.column(CONSTRAINTS);
        Interpreter deployed = boot();
        application.clear();
        application.put("deploy", deployed);
        assertThat(deployed.evaluate("manage('sqlmigrate', 'shop', '0002')"))
                .contains("Custom state/database change")
                .doesNotContain("ALTER");
        assertThat(deployed.evaluate("manage('migrate')")).contains("0002_big... OK");
        assertThat(deployed.evaluate("manage('makemigrations', '--dry-run')")).isEqualTo("No changes detected");
        assertThat(database.column(CONSTRAINTS)).isEqualTo(constraints);

        outgrowInteger("shop_order");
        stage("finalize", () -> keyswap.finish("shop_order", Finish.PLAIN), this::boot);
    }

    @Test
    void savingAWholeRowWaitsForAForeignKeyCheckOnlyWhileTheTriggerIsThere() throws SQLException {
        Interpreter django = boot();
        migrate(django, "initial");
        assertThat(django.evaluate("work()")).isEqualTo("ok");
        assertThat(finding(SPEC, "row-lock").text()).contains("public.shop_order.code", "update_fields");
        assertThat(besideANewLine(django, "save()")).isEqualTo("ok");

        keyswap.run(SPEC, Stage.PREPARE);

        assertThat(besideANewLine(django, "save()")).contains("lock timeout");
        assertThat(besideANewLine(django, "save(update_fields=['note'])")).isEqualTo("ok");
    }

    @Test
    void throughViewsAnnotateFailsAndNewTablesStopFinalize() throws IOException {
        migrate(boot(), "initial");
        Spec spec = SPEC.oldSchema("v1").newSchema("v2");
        assertThat(finding(spec, "view-schema").message()).contains("annotate", "new tables");
        keyswap.run(spec, Stage.CUTOVER);
        edit("models.py", text -> text + "\n\nclass Coupon(models.Model):\n    pass\n");

        Interpreter django = start(python, "django_app.py", "", "v1,public");
        assertThat(django.evaluate("work()")).contains("must appear in the GROUP BY clause");
        migrate(django, "coupon");

        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.finish("shop_order", new Finish(null, true)))
                .hasMessageContaining("ALTER TABLE v1.shop_coupon SET SCHEMA");
    }

    private Interpreter boot() {
        return start(python, "django_app.py", "", "public");
    }

    private static void migrate(Interpreter django, String name) {
        assertThat(django.evaluate("manage('makemigrations', 'shop', '--name', '" + name + "') + manage('migrate')"))
                .contains(name + "... OK");
    }

    private void edit(String file, UnaryOperator<String> change) throws IOException {
        Path path = folder.resolve("shop").resolve(file);
        Files.writeString(path, change.apply(Files.readString(path)));
    }

    /** Django defers its foreign keys, so in an application the check holds its lock only during the commit. */
    private String besideANewLine(Interpreter django, String call) throws SQLException {
        try (Connection other = database.dataSource().getConnection();
                Statement statement = other.createStatement()) {
            statement.execute("begin; set constraints all immediate; insert into shop_line (order_id) values (1)");
            return django.evaluate(call);
        }
    }
}
