package io.keyswap.cli.command;

import static io.keyswap.testing.Journeys.assertSame;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.cli.Invocation;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AllCommandsTest {
    private static final String NARROW = """
            select attrelid::regclass || '.' || attname from pg_attribute join pg_class c on c.oid = attrelid
            where relkind in ('r', 'p') and relnamespace::regnamespace::text in ('public', 'crm') and attnum > 0
              and atttypid::regtype::text in ('smallint', 'integer') order by 1""";

    private final TestDatabase database = TestDatabase.create();

    @BeforeEach
    void load() {
        database.execute("""
                create table orders (id serial primary key);
                create table items (id smallserial primary key);
                create table lines (order_id int references orders, item_id smallint references items, primary key (order_id, item_id));
                create schema crm;
                create table crm.leads (id bigserial primary key, code text unique);
                create table crm.calls (lead_id int references crm.leads);
                create table wide (id bigint primary key)""");
    }

    @AfterEach
    void drop() {
        database.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns", "copy"})
    void takesFamiliesThatShareAViewThereAndBack(String strategy) {
        database.execute("""
                alter table crm.calls add code text unique;
                alter table orders add call text references crm.calls (code);
                create view mixed as select id from orders union select lead_id from crm.calls;
                insert into crm.leads default values;
                insert into crm.calls values (1, 'a');
                insert into orders (call) values ('a')""");
        Set<String> original = database.fingerprint();

        keyswap("run --all --to bigint --schema crm --until prepare --strategy " + strategy)
                .exits(0);
        keyswap("cutover --all").exits(3).says("crm.leads is PREPARED");
        assertThat(keyswap("run --all --to bigint --strategy " + strategy)
                        .exits(0)
                        .out())
                .contains("2 migrations of 3 keys: 2 READY.", "Next: keyswap cutover --all");
        assertThat(keyswap("cutover --all --json").exits(0).json().findValues("lockHeldMillis"))
                .hasSize(2);
        assertThat(database.value("select pg_typeof(lead_id) from crm.calls")).isEqualTo("bigint");
        assertThat(keyswap("status").exits(0).out())
                .contains("id and 1 more key", "Next: keyswap finalize --all --yes");
        keyswap("abort --all").exits(3).says("2 of 2 migrations");
        keyswap("rollback --all").exits(0);
        keyswap("abort --all").exits(0);
        assertSame("after abort", database.fingerprint(), original);
        keyswap("cutover --all").exits(3).says("no migration is under way");
    }

    @Test
    void listsEveryRefusalWithTheCommandThatGoesOnWithoutThem() {
        database.execute("""
                create table parts (id serial primary key, order_id int references orders) partition by hash (id);
                create table part partition of parts for values with (modulus 1, remainder 0);
                create table "Odd one" (id int primary key, twice int generated always as (id * 2) stored);
                create table notes (subject int)""");
        Set<String> original = database.fingerprint();

        String refusal = keyswap("run --all --to bigint --cutover --reference notes.subject")
                .exits(3)
                .err();
        assertThat(refusal)
                .contains("2 of 3 migrations cannot start")
                .endsWith(
                        "Next: keyswap run --all --to bigint --cutover --reference notes.subject --exclude 'public.\"Odd one\".id' --exclude public.parts.id\n");
        assertSame("after a refusal", database.fingerprint(), original);

        Invocation.start(
                        database,
                        "run",
                        "--all",
                        "--to",
                        "bigint",
                        "--cutover",
                        "--reference",
                        "notes.subject",
                        "--exclude",
                        "public.\"Odd one\".id",
                        "--exclude",
                        "public.parts.id")
                .exits(0);
        keyswap("finalize --all --yes").exits(0);
        assertThat(database.column(NARROW))
                .containsExactlyInAnyOrder("\"Odd one\".id", "\"Odd one\".twice", "part.id", "parts.id");
    }

    @Test
    void groupsKeysAndLeavesAnExcludedTableAlone() {
        assertThat(keyswap("scan").exits(0).out()).endsWith("keyswap plan --all --to bigint\n");
        assertThat(keys("")).containsExactly("[\"crm.leads.id\"]", "[\"public.items.id\",\"public.orders.id\"]");
        assertThat(keys(" --exclude lines")).containsExactly("[\"crm.leads.id\"]");
        assertThat(keys(" --schema public --exclude lines.item_id")).containsExactly("[\"public.orders.id\"]");

        database.execute(
                "create materialized view both_ids as select id from orders union select lead_id from crm.calls");
        assertThat(keys("")).hasSize(1);

        keyswap("plan --all --to uuid").exits(2).says("--all widens integer keys");
        keyswap("plan --all --to bigint --schema sales").exits(2).says("There is no schema sales");
        keyswap("plan --all --to bigint --exclude order").exits(2).says("There is no table order");
        keyswap("plan --all --to bigint --adopt").exits(2).says("--adopt is about one migration");
        keyswap("plan --all bigint").exits(2).says("Give the new type with --to");
        keyswap("run --all").exits(2).says("No migration is under way");
        keyswap("cutover orders --exclude items").exits(2).says("Add --all");
    }

    @Test
    void writesARunbookInWhichAnyKeyPicksItsMigration(@TempDir Path folder) {
        String file = " -f " + folder.resolve("all.yaml");
        keyswap("init --all --to bigint" + file).exits(0);
        keyswap("run orders --until prepare" + file).exits(0);

        assertThat(keyswap("status --json").exits(0).json().findValues("keys"))
                .map(Object::toString)
                .containsExactly("[\"public.items.id\",\"public.orders.id\"]");
        keyswap("abort order" + file).exits(2).says("has no key for order");
        keyswap("init --to bigint").exits(2).says("Name the table, or give --all");
    }

    @Test
    void exportsMigrationsThatShareAViewAsOne(@TempDir Path folder) {
        database.execute(
                "create table jobs (id serial primary key); create view mixed as select id from orders union select lead_id from crm.calls");

        assertThat(keyswap("export --all --to bigint --out " + folder)
                        .exits(0)
                        .out()
                        .lines())
                .filteredOn(name -> name.startsWith("50_"))
                .hasSize(2);
        keyswap("export --all --out " + folder).exits(2).says("Give the new type with --to");
    }

    @Test
    void takesDefinitionsWhereThereIsOneMigration(@TempDir Path folder) throws IOException {
        database.execute("create view latest as select max(id) from orders");
        Path file = Files.writeString(
                folder.resolve("new.sql"), "create view latest as select max(id) + 41 as max from orders;");

        keyswap("plan --all --to bigint --definitions " + file).exits(2).says("--all finds 2");
        assertThat(keyswap("plan --all --to bigint --schema public --definitions " + file)
                        .exits(0)
                        .out())
                .contains("+ 41");
    }

    private List<String> keys(String flags) {
        return keyswap("plan --all --to bigint --json" + flags).exits(0).json().findValues("keys").stream()
                .map(Object::toString)
                .toList();
    }

    private Invocation keyswap(String words) {
        return Invocation.start(database, words.split(" "));
    }
}
