package io.keyswap.testing;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class TestDatabaseTest {
    @AutoClose
    private final TestDatabase database = TestDatabase.create();

    @Test
    void runsTheRequestedVersion() {
        assertThat(database.value("show server_version")).startsWith(TestServer.requestedVersion());
        assertThat(TestServer.requestedVersion()).startsWith(String.valueOf(database.majorVersion()));
    }

    @Test
    void connectsAsAnOwnerWithoutSuperuser() {
        assertThat(database.value("select current_user || ' ' || current_setting('is_superuser')"))
                .isEqualTo("app_owner off");
    }

    @Test
    void supportsLogicalDecodingAndStatementStatistics() {
        database.executeAsSuperuser("create extension pg_stat_statements");

        assertThat(database.value("show wal_level")).isEqualTo("logical");
        assertThat(database.column("select calls from pg_stat_statements")).isNotEmpty();
    }

    @Test
    void runsScriptsStatementByStatement() {
        database.execute("""
                create table notes (body jsonb);
                do $$ begin insert into notes values ('{"d": ";"}'); end $$;
                create index concurrently on notes ((body ? 'd'));
                create function one() returns int language sql begin atomic select 1; end;
                insert into notes values (to_jsonb(one()));
                """);

        assertThat(database.column("select body from notes")).containsExactly("{\"d\": \";\"}", "1");
    }

    @Test
    void aCopyStartsEqualAndThenGoesItsOwnWay() {
        database.execute("create table notes (id serial primary key); insert into notes default values");

        try (TestDatabase twin = database.copy()) {
            assertThat(twin.fingerprint()).isEqualTo(database.fingerprint());
            twin.execute("delete from notes");
            assertThat(database.value("select count(*) from notes")).isEqualTo("1");
        }
    }
}
