package io.keyswap.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.db.Sql;
import io.keyswap.model.Event;
import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** People log in as themselves, and a database has more roles than its owner. */
class RolesTest extends MigrationTest {
    private static final Spec GENERATE = Spec.table("orders").generate("base62:12");
    private static final String SCHEMA = """
            create table orders (id serial primary key, tenant text);
            create table items (order_id int references orders);
            create view listed as select id from orders;
            create materialized view counted as select id from orders;
            insert into orders (tenant) values ('a'), ('b');
            """;
    private static final String OWNERS = """
            with ours as (select oid, nspowner from pg_namespace where nspname ~ '^(keyswap|public|v1|v2)')
            select nspowner::regrole::text from ours where oid <> 'public'::regnamespace
            union select relowner::regrole::text from pg_class where relnamespace in (select oid from ours)
            union select proowner::regrole::text from pg_proc where pronamespace in (select oid from ours)""";

    @ParameterizedTest
    @ValueSource(strings = {"inherit", "noinherit"})
    void whatAMemberMakesBelongsToTheOwnerAndAColleagueCarriesOn(String kind) {
        database.execute(SCHEMA);
        String first = database.createLogin("o'hara", kind + " in role app_owner");
        String colleague = database.createLogin("colleague", kind + " in role app_owner");

        as(first).run(GENERATE.oldSchema("v1").newSchema("v2"), Stage.CUTOVER);
        database.executeAsSuperuser("drop role " + Sql.name(first));

        assertThat(database.column(OWNERS)).containsExactly("app_owner");
        database.execute("insert into orders default values; insert into items (order_id) select id from orders");
        assertThat(as(colleague).status()).extracting(Status::state).containsExactly(State.SWAPPED);
        as(colleague).rollback("orders");
        assertThat(database.column("select order_id from items order by 1")).containsExactly("1", "2", "3");
        assertThat(keyswap.history("orders")).extracting(Event::user).contains(first, colleague);
    }

    @Test
    void aMemberThatDoesNotInheritFindsATableInASchemaOfTheOwners() {
        database.execute("create schema app; create table app.orders (id serial primary key)");

        as(database.createLogin("member", "noinherit in role app_owner"))
                .run(Spec.table("app.orders").to("bigint"), Stage.VERIFY);

        assertThat(keyswap.cutover("app.orders").changed()).isTrue();
    }

    @Test
    void aLedgerThatALoginOwnsPassesToTheTablesOwner() {
        database.execute(SCHEMA);
        String login = database.createLogin("login", "in role app_owner");
        keyswap.run(GENERATE, Stage.VERIFY);
        database.executeAsSuperuser("""
                do $$ declare step text; begin for step in
                  select format('alter table %%s owner to %1$s', oid::regclass) from pg_class
                  where relnamespace = 'keyswap'::regnamespace and relkind in ('r', 'v')
                  union all select format('alter function %%s owner to %1$s', oid::regprocedure) from pg_proc
                  where pronamespace = 'keyswap'::regnamespace
                loop execute step; end loop; end $$;
                alter schema keyswap owner to %1$s""".formatted(login));
        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.cutover("orders"))
                .hasMessageContaining(login);

        as(login).cutover("orders");

        assertThat(database.column(OWNERS)).containsExactly("app_owner");
        assertThat(keyswap.rollback("orders").changed()).isTrue();
    }

    @Test
    void twoOwnersKeepTheirRecordsApart() {
        String other = database.createLogin("billing", "");
        database.executeAsSuperuser("grant create on database " + database.name() + " to " + other
                + "; create schema billing authorization " + other);
        database.executeAs(other, "create table billing.orders (id serial primary key)");
        database.execute(SCHEMA);

        keyswap.run(GENERATE, Stage.VERIFY);
        as(other).run(Spec.table("billing.orders").generate("uuid7"), Stage.CUTOVER);

        assertThat(keyswap.status()).extracting(Status::table).containsExactly("public.orders");
        assertThat(as(other).status()).extracting(Status::table).containsExactly("billing.orders");
        assertThat(as(database.createLogin("both", "noinherit in role app_owner, " + other))
                        .status())
                .hasSize(2);
        assertThat(database.column("select nspname from pg_namespace where nspname ~ '^keyswap'"
                        + " and has_schema_privilege(oid, 'usage') and has_schema_privilege('" + other
                        + "', oid, 'usage')"))
                .isEmpty();
        assertThat(as(other).finish("billing.orders", Finish.PLAIN).changed()).isTrue();
    }

    @Test
    void aMemberOfTwoOwnersMigratesAKeyThatBothHold() {
        String other = database.createLogin("billing", "");
        database.execute(
                "create table orders (id serial primary key); insert into orders default values; grant references on orders to "
                        + other);
        database.executeAsSuperuser("create schema billing authorization " + other);
        database.executeAs(
                other,
                "create table billing.bills (order_id int references orders, year int) partition by list (year)");
        Keyswap both = as(database.createLogin("both", "in role app_owner, " + other));

        both.run(GENERATE, Stage.VERIFY);
        database.executeAs(
                other,
                "create table billing.all_bills partition of billing.bills default; insert into billing.bills values (1)");
        both.cutover("orders");

        assertThat(both.verify("orders").columns())
                .hasSize(2)
                .allMatch(column -> column.rows() == 1 && column.different() == 0);
    }

    @Test
    void defaultPrivilegesOpenNoHelper() {
        String web = database.createLogin("web", "");
        for (String kind : List.of("schemas", "tables", "sequences", "functions")) {
            database.execute("alter default privileges grant all on " + kind + " to " + web);
        }
        database.execute(SCHEMA + "alter table orders enable row level security");

        keyswap.run(GENERATE, Stage.CUTOVER);

        assertThat(database.column("""
                        select name from (
                          select nspname, nspacl from pg_namespace where nspname = 'keyswap'
                          union all select relname, relacl from pg_class where relnamespace = 'keyswap'::regnamespace
                          union all select proname, proacl from pg_proc where pronamespace = 'keyswap'::regnamespace
                        ) object (name, acl), aclexplode(acl) where grantee = '%s'::regrole""".formatted(web))).isEmpty();
        assertThat(database.column("""
                        select substr(proname, 13) from pg_proc where pronamespace = 'keyswap'::regnamespace
                        and prosecdef and has_function_privilege('public', oid, 'execute') and proconfig is not null""")).containsExactlyInAnyOrder("fresh_new", "note");
    }

    @Test
    void aBackupRoleReadsTheLedgerOrThePlanSaysWhatItNeeds() {
        String backup = database.createLogin("backup", "");
        String writer = database.createLogin("writer", "");
        database.execute(SCHEMA
                + "grant select on all tables in schema public to %1$s; grant all on all tables in schema public to %2$s;"
                        .formatted(backup, writer)
                + "grant select on all sequences in schema public to " + backup + ", " + writer);
        List<Finding> findings = keyswap.plan(GENERATE).findings().stream()
                .filter(finding -> finding.code().equals("backup-role"))
                .toList();
        assertThat(findings).extracting(Finding::object).containsExactly(writer);

        database.execute(findings.get(0).advice().replaceFirst(".*: ", ""));
        keyswap.run(GENERATE, Stage.VERIFY);

        for (String role : List.of(backup, writer)) {
            assertThat(database.column("""
                            select distinct has_schema_privilege('%1$s', 'keyswap', 'usage') and has_table_privilege('%1$s', oid, 'select')
                              and not has_table_privilege('%1$s', oid, 'update')
                            from pg_class where relnamespace = 'keyswap'::regnamespace and relkind in ('r', 'S')""".formatted(role))).containsExactly("t");
        }
    }

    private Keyswap as(String login) {
        return Keyswap.using(database.dataSource(login));
    }
}
