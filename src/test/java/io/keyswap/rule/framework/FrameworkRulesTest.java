package io.keyswap.rule.framework;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import io.keyswap.model.Finding;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.io.File;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class FrameworkRulesTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");
    private static final String SCHEMA = """
            create table orders (id serial primary key, code text unique);
            create table lines (order_id int references orders);
            """;

    @Test
    void knowsEachFrameworkByItsOwnTable() {
        database.execute(SCHEMA + "create schema drizzle");
        List<String> cases = """
                ar_internal_metadata (key text, value text) | Rails
                schema_migrations (version text) | Rails
                schema_migrations (version bigint, inserted_at timestamp) | Ecto
                django_migrations () | Django
                _prisma_migrations () | Prisma
                migrations (id int, timestamp bigint, name text) | TypeORM
                migrations (id int, migration text, batch int) | Laravel
                "SequelizeMeta" () | Sequelize
                drizzle.__drizzle_migrations () | node-postgres
                databasechangelog () | JDBC or Hibernate
                alembic_version () | SQLAlchemy
                "__EFMigrationsHistory" () | Entity Framework
                """.lines().toList();
        for (String line : cases) {
            String table = line.substring(0, line.indexOf(' '));
            database.execute("create table " + line.substring(0, line.indexOf('|')));

            assertThat(findings(WIDEN, "framework")).singleElement().satisfies(finding -> assertThat(finding.text())
                    .contains(table + " suggests " + line.substring(line.indexOf('|') + 2) + ".")
                    .contains("newid", "oldid", "neworder_id", "oldorder_id", "keyswap_row")
                    .hasSizeLessThan(640));

            database.execute("drop table " + table);
        }
    }

    @Test
    void keepsQuietAboutTablesThatOnlyShareAName() {
        database.execute(SCHEMA + """
                create table migrations (id int, bird text);
                create table schema_migrations (version bigint, dirty boolean);
                create view django_migrations as select 1;
                create schema auth;
                create table auth.schema_migrations (version text)""");

        assertThat(keyswap.plan(WIDEN.oldSchema("v1").newSchema("v2")).findings())
                .extracting(Finding::code)
                .doesNotContain("framework", "row-lock", "view-schema");
    }

    @Test
    void givesRailsTheNamesThatTheTablesWillHaveBeforeAndAfterCutover() {
        database.execute("""
                create table ar_internal_metadata ();
                create table orders (id serial primary key, oldid text);
                create table "Gift Cards" ("for [order]" int references orders);
                create table events (order_id int references orders, day int) partition by range (day);
                create table other_events partition of events default;
                do $$ begin for n in 1..11 loop
                  execute format('create table t%s (order_id int references orders)', n + 10);
                end loop; end $$""");
        List<String> lines = findings(WIDEN, "framework").get(0).evidence();

        keyswap.run(WIDEN, Stage.CUTOVER);

        String oldKey =
                database.value("select attname from pg_attribute where attrelid = 'orders'::regclass and attnum = 1");
        assertThat(lines)
                .containsExactly(
                        "self.ignored_columns += %w[newid " + oldKey + " keyswap_row] # public.orders",
                        "self.ignored_columns += %w[newfor\\ \\[order\\] oldfor\\ \\[order\\] keyswap_row] # public.\"Gift Cards\"",
                        "self.ignored_columns += %w[neworder_id oldorder_id keyswap_row] # public.events, public.t11,"
                                + " public.t12, public.t13, public.t14, public.t15 and 6 more")
                .isEqualTo(findings(WIDEN, "framework").get(0).evidence());
        assertThat(findings(WIDEN, "row-lock")).isEmpty();
    }

    @Test
    void fitsItsAdviceToTheChange() {
        database.execute(SCHEMA + """
                create table django_migrations ();
                create table pgmigrations ();
                create table codes (id smallint primary key);
                create table users (id bigint primary key);
                create table posts (user_id int references users)""");

        assertThat(text(Spec.table("orders").generate("uuid7")))
                .contains("public.orders.id a models.UUIDField", "takes a string")
                .doesNotContain("setTypeParser");
        assertThat(text(Spec.table("codes").to("integer")))
                .contains("public.codes.id a models.IntegerField")
                .doesNotContain("string");
        assertThat(text(Spec.table("users").to("bigint")))
                .contains("If public.posts.user_id is a ForeignKey", "setTypeParser");
        assertThat(text(Spec.table("orders").addColumn("public_id").generate("uuid7")))
                .isEmpty();
    }

    @Test
    void theManualNamesEveryTable() {
        String manual = contentOf(new File("docs/frameworks.md")).toLowerCase(Locale.ROOT);

        assertThat(List.of(Framework.values())).flatMap(Framework::markers).allSatisfy(marker -> assertThat(manual)
                .contains("`" + marker.name() + "`"));
    }

    private String text(Spec spec) {
        return String.join(
                "\n", findings(spec, "framework").stream().map(Finding::text).toList());
    }

    private List<Finding> findings(Spec spec, String code) {
        return keyswap.plan(spec).findings().stream()
                .filter(finding -> finding.code().equals(code))
                .toList();
    }
}
