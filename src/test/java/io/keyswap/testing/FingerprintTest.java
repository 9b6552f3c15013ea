package io.keyswap.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FingerprintTest {
    @AutoClose
    private final TestDatabase database = TestDatabase.create();

    @BeforeEach
    void createSchema() {
        database.execute("""
                create table items (id serial primary key, size int, name text, parent int);
                insert into items (size, name) values (1, 'a'), (2, 'b');
                alter table items add constraint parent_fk foreign key (parent) references items not valid;
                create index lower_name on items (lower(name));
                create statistics spread on size, id from items;
                create function keep() returns trigger language plpgsql as 'begin return new; end';
                create trigger keep before insert on items for each row execute function keep();
                create policy mine on items using (id > 0);
                create rule quiet as on delete to items do also nothing;
                create view ids as select id from items;
                create materialized view totals as select count(*) from items;
                """);
    }

    @Test
    void noticesEachKindOfChange() {
        List<String> changes = List.of(
                "update items set size = 3 where id = 2",
                "alter table items alter parent type bigint",
                "alter table items alter name type text collate \"POSIX\"",
                "alter table items alter name set storage external",
                "alter table items alter name set compression pglz",
                "alter table items alter name set statistics 7",
                "alter table items alter name set (n_distinct = 5)",
                "alter table items alter name set default 'x'",
                "alter table items validate constraint parent_fk",
                "alter table items cluster on items_pkey",
                "alter table items replica identity full",
                "alter table items force row level security",
                "alter table items enable always trigger keep",
                "alter index lower_name alter column 1 set statistics 7",
                "alter statistics spread set statistics 7",
                "alter statistics spread owner to app_reader",
                "alter sequence items_id_seq as bigint",
                "alter sequence items_id_seq owned by none",
                "alter function keep() set work_mem = '1MB'",
                "alter policy mine on items to app_reader",
                "create or replace view ids as select id from items where id > 1",
                "grant select (name) on items to app_reader",
                "comment on trigger keep on items is 'x'",
                "comment on policy mine on items is 'x'",
                "comment on rule quiet on items is 'x'",
                "comment on statistics spread is 'x'",
                "create publication feed",
                "alter publication feed add table items",
                "create schema keyswap; create function keyswap.copy() returns trigger language plpgsql as 'begin end'");

        Set<String> before = database.fingerprint();
        for (String change : changes) {
            database.executeAsSuperuser(change);
            Set<String> after = database.fingerprint();
            assertThat(after).as(change).isNotEqualTo(before);
            before = after;
        }
    }

    @Test
    void ignoresColumnOrderAndTheLedger() {
        Set<String> before = database.fingerprint();

        database.execute("""
                alter table items drop id cascade;
                alter table items add id serial primary key;
                alter table items add constraint parent_fk foreign key (parent) references items not valid;
                create statistics spread on size, id from items;
                create policy mine on items using (id > 0);
                create view ids as select id from items;
                create schema keyswap;
                create table keyswap.migrations (id serial primary key);
                """);

        assertThat(database.fingerprint()).containsExactlyElementsOf(before);
    }
}
