package io.keyswap.clients;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class NodePostgresTest extends RecipeTest {
    private static final String NEXT_ID = "first('SELECT id FROM orders WHERE id = 2').then((row) => row.id + 1)";

    @Test
    void theRecipeKeepsKeysNumbersWhereTheyWouldBecomeStrings() {
        String node = Interpreter.require("node", "-e", "require('pg')");
        database.execute("""
                create table knex_migrations (id serial primary key, name text, batch int, migration_time timestamptz);
                create table orders (id serial primary key, code text not null unique, note text default 'new');
                create table lines (order_id int not null references orders)""");
        Finding recipe = finding(WIDEN, "framework");
        Supplier<Interpreter> plain = () -> start(node, "node_postgres.js", "", "public");
        Supplier<Interpreter> boot = () -> {
            Interpreter process = plain.get();
            assertThat(recipe.evidence()).map(process::evaluate).containsExactly("undefined");
            return process;
        };
        Interpreter withoutRecipe = plain.get();

        untilReady(WIDEN, boot);
        assertThat(withoutRecipe.evaluate(NEXT_ID)).isEqualTo("3");
        thereAndBackAndThere("orders", boot);
        assertThat(withoutRecipe.evaluate(NEXT_ID)).isEqualTo("21");
        outgrowInteger("orders");
        stage("finalize", () -> keyswap.finish("orders", Finish.PLAIN), boot);

        assertThat(application.values())
                .as("a value that a number cannot hold keeps its digits")
                .map(process -> process.evaluate("first('SELECT 9007199254740993 AS n').then((row) => row.n)"))
                .containsOnly("9007199254740993");
    }
}
