package io.keyswap.rehearsal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.db.Session;
import io.keyswap.model.KeyswapException;
import io.keyswap.rehearsal.Link.Pair;
import io.keyswap.testing.TestDatabase;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Each case ends by adding the foreign keys to the copy, so PostgreSQL judges whether they hold. */
class RowSampleTest {
    private final TestDatabase source = TestDatabase.create();
    private final TestDatabase copy = TestDatabase.create();

    @AfterEach
    void drop() {
        source.close();
        copy.close();
    }

    @Test
    void bringsEveryAncestorThroughCompositeKeysAndPartitions() {
        create("""
                create table regions (code text, "Zone ?" int, label text generated always as (upper(code)) stored,
                                      primary key (code, "Zone ?"));
                create table shops (id int generated always as identity primary key, code text, zone int);
                create table sales (id int, shop int) partition by hash (id);
                create table sales_0 partition of sales for values with (modulus 2, remainder 0);
                create table sales_1 partition of sales for values with (modulus 2, remainder 1)
                """);
        source.execute("""
                insert into regions select E'it''s\\t\\\\' || g, g from generate_series(1, 2000) g;
                insert into shops (code, zone) select code, "Zone ?" from regions;
                insert into sales select g, 1 + g * 7 % 2000 from generate_series(1, 20000) g
                """);
        String keys = """
                alter table shops add foreign key (code, zone) references regions;
                alter table sales add foreign key (shop) references shops
                """;
        source.execute(keys);

        sample(100, List.of(), "sales");

        copy.execute(keys);
        assertThat(copy.value("select count(*) from sales join shops on shops.id = shop join regions using (code)"))
                .isEqualTo("100");
        assertThat(copy.value("select count(*) from regions"))
                .isEqualTo(copy.value("select count(distinct shop) from sales"));
        assertThat(copy.value("select nextval('shops_id_seq')")).isEqualTo("2001");
    }

    @Test
    void cutsAChainThatIsAsLongAsItsTable() {
        create("""
                create table loose (id int primary key, next int);
                create table tight (id int primary key, next int not null)
                """);
        String keys = """
                alter table loose add foreign key (next) references loose;
                alter table tight add foreign key (next) references tight
                """;
        source.execute("""
                insert into loose select g, least(g + 1, 1000) from generate_series(1, 1000) g;
                insert into tight select id, case when id <= 5 then 1 else next end from loose;
                """ + keys);

        sample(10, List.of(), "loose", "tight");

        copy.execute(keys);
        assertThat(copy.value("select count(*) || ' with ' || count(next) from loose"))
                .isEqualTo("40 with 39");
        assertThat(copy.column("select id from tight order by id")).containsExactly("1", "2", "3", "4", "5");
    }

    @Test
    void followsADeclaredReferenceAndKeepsItsRealOrphans() {
        create("create table users (id int primary key); create table notes (kind text, owner bigint)");
        source.execute("""
                insert into users select generate_series(1, 100);
                insert into notes values ('user', 77), ('team', 78), ('user', 999)
                """);
        Link declared = new Link(
                "public.notes", "public.users", List.of(new Pair("owner", "id", "integer")), "kind = 'user'", false);

        sample(3, List.of(declared), "users", "notes");

        assertThat(copy.column("select id from users order by id")).containsExactly("1", "2", "3", "77");
        assertThat(copy.column("select owner from notes")).containsExactly("77", "78", "999");
    }

    @Test
    void namesTheTableThatItCannotCopy() {
        create("create table t (id int)");
        source.execute("revoke select on t from app_owner");

        assertThatThrownBy(() -> sample(3, List.of(), "t"))
                .isInstanceOf(KeyswapException.class)
                .hasMessageStartingWith("Cannot copy a sample of public.t: permission denied");
    }

    private void create(String tables) {
        source.execute(tables);
        copy.execute(tables);
    }

    private void sample(int rows, List<Link> declared, String... seeds) {
        try (Session from = Session.open(source.dataSource());
                Session to = Session.open(copy.dataSource())) {
            List<Table> tables = Stream.of(seeds)
                    .map(seed -> Table.find(from, seed).orElseThrow())
                    .toList();
            new RowSample(from, to, new Cancellation()).copy(tables, declared, rows);
        }
    }
}
