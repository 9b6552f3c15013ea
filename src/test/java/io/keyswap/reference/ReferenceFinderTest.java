package io.keyswap.reference;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.keyswap.db.Session;
import io.keyswap.model.Finding;
import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.scan.KeyScan;
import io.keyswap.scan.ScanReport;
import io.keyswap.testing.MigrationTest;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReferenceFinderTest extends MigrationTest {
    private static final String ORDERS = """
            create table orders (id serial primary key, total int, note text);
            insert into orders (total) select generate_series(1, 50);
            """;

    @Test
    void findsColumnsAndArraysByNameAndRanksThemByTheirValues() {
        database.execute(ORDERS + """
                create table line_orders (id serial primary key);
                create table a (order_id int, "orderIds" int[], orders smallint[], id_order int, parent_order_id int,
                  line_order_id int, legacy_order_id int, reorder_id int, order_count int);
                insert into a select n, array[n, null], array[[n]], n, n, n, n + 30, n, n from generate_series(1, 40) n;
                create table few (order_id int);
                insert into few select generate_series(41, 80);
                create table foreign_numbers (order_id int);
                insert into foreign_numbers select generate_series(9001, 9040);
                create table empty (orderid int);
                create table wide (order_id bigint);
                create table tied (order_id int references orders);
                create table counting (order_id serial)""");

        assertThat(guesses("orders", "bigint"))
                .containsExactly(
                        "strong --reference 'public.a.\"orderIds\"'",
                        "strong --reference public.a.id_order",
                        "strong --reference public.a.order_id",
                        "strong --reference public.a.orders",
                        "strong --reference public.a.parent_order_id",
                        "weak --reference public.few.order_id",
                        "weak --reference public.empty.orderid");
    }

    @Test
    void knowsPluralsPrefixesTenantsAndKeysThatAreShared() {
        database.execute("""
                create table people (id int primary key, parent_id int);
                create table profiles (id int primary key references people);
                create table shop_category (id int primary key);
                create table shop_offer (person_id int, profile_id int, category_id int);
                create schema tenant;
                create table tenant.people (id int primary key);
                create table tenant.visits (person_id int)""");

        assertThat(guesses("people", "bigint"))
                .containsExactly(
                        "weak --reference public.people.parent_id",
                        "weak --reference public.shop_offer.person_id",
                        "weak --reference public.shop_offer.profile_id");
        assertThat(guesses("shop_category", "bigint"))
                .containsExactly("weak --reference public.shop_offer.category_id");
    }

    @Test
    void givesEachPolymorphicPairItsCondition() {
        database.execute(ORDERS + """
                create table posts (id serial primary key);
                create table comments (commentable_type varchar, commentable_id int);
                insert into comments values ('Order', 1), ('Shop::Order', 2), ('Post', 900), (null, null);
                create type owner as enum ('App\\Models\\Order', 'App\\Models\\Post');
                create table files ("ownerType" owner, "ownerId" int);
                create index on files ("ownerType", "ownerId");
                insert into files values ('App\\Models\\Order', 3), ('App\\Models\\Post', 3);
                create table likes (likeable_type text, likeable_id int);
                insert into likes values ('Post', 1);
                create table refuted (subject_type text, subject_id int);
                insert into refuted values ('Order', 9000);
                create table payments (order_type text, order_id int);
                insert into payments values ('express', 1);
                create table audit (table_name text, row_id int);
                insert into audit values ('orders', 4);
                create table django_content_type (id int primary key, app_label text, model text);
                insert into django_content_type values (7, 'shop', 'order'), (8, 'blog', 'post');
                create table notes (content_type_id int references django_content_type, object_id int,
                  target_content_type_id int, target_object_id text);
                insert into notes values (7, 5, 7, '6'), (8, 5, 8, 'x')""");

        assertThat(guesses("orders", null))
                .containsExactly(
                        "strong --reference public.audit.row_id --when \"table_name = 'orders'\"",
                        "strong --reference public.comments.commentable_id --when \"commentable_type IN ('Order', 'Shop::Order')\"",
                        "strong --reference 'public.files.\"ownerId\"' --when '\"ownerType\" = E'\\''App\\\\Models\\\\Order'\\''"
                                + "'",
                        "strong --reference public.notes.object_id --when \"content_type_id = 7\"",
                        "strong --reference public.notes.target_object_id --when \"target_content_type_id = 7\"",
                        "strong --reference public.payments.order_id");
    }

    @Test
    void findsHistoriesByNameTriggerOrShapeButNotTablesWithTheirOwnIds() {
        database.execute(ORDERS + """
                create table historicalorder (history_id serial primary key, id int, total int);
                create table orders_aud (id int, rev int, primary key (id, rev));
                create table orders_archive_2019 (like orders including indexes);
                create table ledger (id int, at timestamptz);
                create table photographs (like orders, taken date);
                create schema audit;
                create table audit.orders (like orders);
                create table order_events (id serial primary key, total int, note text);
                create table order_logs (id int primary key, line text);
                create table invoices (like orders including indexes);
                create function track() returns trigger language plpgsql
                  as 'begin INSERT INTO public.ledger VALUES (new.id); return null; end';
                create trigger track after update on orders for each row execute function track();
                update orders set note = '' where id > 5;
                insert into historicalorder (id) select id from orders where id > 5;
                insert into orders_aud select id, 1 from orders where id > 5;
                insert into photographs select * from orders where id > 5;
                insert into audit.orders select * from orders where id > 5;
                insert into order_events (total) values (1);
                insert into order_logs values (9);
                insert into invoices values (9);
                with gone as (delete from orders where id <= 5 returning *) insert into orders_archive_2019 table gone""");

        assertThat(guesses("orders", "bigint"))
                .containsExactly(
                        "strong --reference audit.orders.id",
                        "strong --reference public.historicalorder.id",
                        "strong --reference public.ledger.id",
                        "strong --reference public.orders_aud.id",
                        "strong --reference public.photographs.id",
                        "weak --reference public.orders_archive_2019.id");
    }

    @Test
    void namesWhatItCannotRead() throws SQLException {
        database.execute(ORDERS
                + "create table locked (order_id int); create table free (order_id int); insert into free values (1)");
        database.executeAsSuperuser("create table secret (order_id int, owner_type text, owner_id int)");
        try (Connection other = database.dataSource().getConnection();
                Statement statement = other.createStatement()) {
            statement.execute("begin; lock locked");

            assertThat(find(List.of("orders"), "bigint"))
                    .extracting(
                            guess -> guess.column() + ": " + guess.evidence().get(1))
                    .containsExactly(
                            "public.free.order_id: 1 of 1 sampled values is a key.",
                            "public.locked.order_id: Its values could not be read: locked by another session.",
                            "public.secret.order_id: Its values could not be read: permission denied.",
                            "public.secret.owner_id: Its values could not be read: permission denied.");
        }
    }

    @Test
    void readsLittleOfALargeTableAndStillFindsARareKind() {
        database.execute(ORDERS + """
                create table comments (order_id int, owner_type text, owner_id int) with (autovacuum_enabled = off);
                insert into comments select 1 + n % 50, 'Post', n from generate_series(1, 200000) n;
                insert into comments values (1, 'Order', 1);
                create index on comments (owner_type);
                analyze comments""");
        String read = "select seq_tup_read + idx_tup_fetch from pg_stat_user_tables where relname = 'comments'";
        // Building the index has read it once. A backend reports what it read when it ends.
        await().until(() -> Long.parseLong(database.value(read)) == 200_001);

        assertThat(guesses("orders", "bigint"))
                .containsExactly(
                        "strong --reference public.comments.order_id",
                        "strong --reference public.comments.owner_id --when \"owner_type = 'Order'\"");

        await().untilAsserted(() ->
                assertThat(Long.parseLong(database.value(read)) - 200_001).isBetween(1L, 6000L));
    }

    @Test
    void servesManyKeysAtOnce() {
        List<String> names = IntStream.range(0, 120)
                .mapToObj(number -> "thing" + number + "s")
                .toList();
        database.execute("""
                do $$ begin for n in 0..119 loop
                  execute format('create table thing%1$ss (id int primary key, thing%2$s_id int); insert into thing%1$ss values (1, 1)', n, (n + 1) % 120);
                end loop; end $$""");

        assertThat(find(names, "bigint")).hasSize(120).allSatisfy(guess -> assertThat(guess.key())
                .isEqualTo("public." + guess.name().replace("_id", "s.id")));
    }

    @Test
    void aStrongGuessStopsGeneratedKeysUntilItIsDeclaredOrAllowed() {
        database.execute(ORDERS + """
                create table comments (owner_type text, owner_id text);
                insert into comments values ('Order', '7'), ('Post', '7');
                create table empty (order_id int)""");
        Spec spec = Spec.table("orders").generate("uuid7");

        assertEnds(REFUSED, () -> keyswap.run(spec, Stage.VERIFY))
                .hasMessageContainingAll(
                        "1 of 1 sampled values is a key.",
                        "add --reference public.comments.owner_id --when \"owner_type = 'Order'\".",
                        "--allow likely-reference")
                .hasMessageNotContaining("empty");
        assertThat(keyswap.plan(spec.allow("likely-reference")).blockers()).isEmpty();

        keyswap.run(spec.reference(new Reference("public.comments.owner_id", "owner_type = 'Order'")), Stage.CUTOVER);
        assertThat(database.column("select owner_type || total from comments join orders on id::text = owner_id"))
                .containsExactly("Order7");
    }

    @Test
    void scanListsThemForNarrowWideAndTextKeys() {
        database.execute("""
                create table users (id bigint primary key);
                create table tokens (id text primary key);
                create table visits (user_id int, token_ids text[]);
                insert into users values (1);
                insert into tokens values (gen_random_uuid());
                insert into visits select 1, array[id] from tokens""");

        assertThat(KeyScan.run(database.url(), Map.of(), word -> word).references())
                .extracting(found -> found.key() + " " + found.flags())
                .containsExactly(
                        "public.tokens.id --reference public.visits.token_ids",
                        "public.users.id --reference public.visits.user_id");
    }

    @Test
    void scanNamesTheRoutinesThatPassAKeyToANarrowParameter() {
        database.execute("""
                create table accounts (id serial primary key, level int);
                create table entries (account_id int references accounts) partition by hash (account_id);
                create table entries_all partition of entries for values with (modulus 1, remainder 0);
                create function serialize() returns trigger language plpgsql
                  as $$ begin perform pg_advisory_xact_lock(42, new.account_id); return new; end $$;
                create trigger serialize before insert on entries for each row execute function serialize();
                create function encoded(n int) returns text language sql as 'select to_hex(n)';
                create function codes() returns setof text language sql as 'select encoded(id) from accounts';
                create function levels() returns setof text language sql as 'select encoded(level) || to_hex(id) from accounts'""");

        assertThat(KeyScan.run(database.url(), Map.of(), word -> word).calls())
                .extracting(call -> call.routine() + " " + call.passes())
                .containsExactly(
                        "public.codes() public.accounts.id as argument 1 of encoded, which takes no bigint",
                        "public.serialize() public.entries.account_id as argument 2 of pg_advisory_xact_lock, which takes no bigint");
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns", "copy"})
    void neverNamesWhatAMigrationHasMade(String strategy) {
        database.execute("""
                create table orders (id int generated always as identity primary key, total int, note text);
                create table lines (id serial primary key, first_order_id int references orders, order_ids int[]);
                insert into orders (total) select generate_series(1, 20);
                insert into lines (first_order_id, order_ids) select id, array[id] from orders""");
        Spec spec =
                Spec.table("orders").to("bigint").strategy(strategy).reference(new Reference("lines.order_ids", null));

        for (Stage stage : List.of(Stage.VERIFY, Stage.CUTOVER)) {
            keyswap.run(spec, stage);
            ScanReport report = KeyScan.run(database.url(), Map.of(), word -> word);

            assertThat(report.toString()).contains("public.lines.id").doesNotContain("id$");
            assertThat(report.references())
                    .extracting(ScanReport.LikelyReference::flags)
                    .isSubsetOf("--reference public.lines.order_ids");
            assertThat(keyswap.plan(spec).findings()).extracting(Finding::code).doesNotContain("likely-reference");
        }
    }

    private List<String> guesses(String table, @Nullable String widenedTo) {
        return find(List.of(table), widenedTo).stream()
                .map(guess -> (guess.strong() ? "strong " : "weak ") + guess.flags())
                .toList();
    }

    private List<Guess> find(List<String> tables, @Nullable String widenedTo) {
        try (Session session = Session.open(database.dataSource())) {
            return ReferenceFinder.find(
                    session,
                    tables.stream()
                            .map(table -> new ReferenceFinder.Key(
                                    session.number("select ?::regclass::oid", table), "id", widenedTo))
                            .toList());
        }
    }
}
