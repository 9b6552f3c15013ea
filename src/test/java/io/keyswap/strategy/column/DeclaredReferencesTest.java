package io.keyswap.strategy.column;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finding;
import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeclaredReferencesTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("tags").to("bigint");

    @ParameterizedTest
    @ValueSource(strings = {"columns", "copy"})
    void saysOfEachColumnThatDoesNotChangeWhy(String strategy) {
        database.execute("""
                create table tags (id int primary key);
                create table posts (wide bigint, many bigint[], words text, exact numeric, short varchar(10),
                  small numeric(10), document jsonb)""");
        Spec spec = declaring(WIDEN.strategy(strategy), "wide", "many", "words", "exact", "short", "small", "document");
        List<String> expected = List.of(
                "REFUSAL public.posts.short",
                "REFUSAL public.posts.small",
                "REFUSAL public.posts.document",
                "WARNING public.posts.wide",
                "WARNING public.posts.many",
                "WARNING public.posts.words",
                "WARNING public.posts.exact");

        assertThat(referenceFindings(spec)).isEqualTo(expected);

        database.execute("alter table tags alter id type bigint");
        assertThat(referenceFindings(spec)).isEqualTo(expected);
        assertEnds(REFUSED, () -> keyswap.run(spec, Stage.CUTOVER)).hasMessageContaining("posts.document is jsonb");
    }

    @Test
    void refusesAReferenceThatComesAfterCutover() {
        database.execute("create table tags (id int primary key); create table posts (tag int)");
        keyswap.run(WIDEN, Stage.CUTOVER);

        assertEnds(REFUSED, () -> keyswap.run(declaring(WIDEN, "tag"), Stage.CUTOVER))
                .hasMessageContaining("Roll back");

        keyswap.rollback("tags");
        keyswap.run(declaring(WIDEN, "tag"), Stage.CUTOVER);
        assertThat(database.value("select pg_typeof((null::posts).tag)")).isEqualTo("bigint");
    }

    @Test
    void anElementThatDoesNotFitStopsOnlyTheRollback() {
        database.execute("create table tags (id int primary key); create table posts (tag_ids int[])");
        keyswap.run(declaring(WIDEN, "tag_ids"), Stage.CUTOVER);
        database.execute("insert into posts (tag_ids) values ('{1,NULL,3000000000}')");

        assertEnds(REFUSED, () -> keyswap.rollback("tags")).hasMessageContaining("{1,NULL,3000000000}");

        database.execute("update posts set tag_ids[3] = 3");
        keyswap.rollback("tags");
        assertThat(database.value("select pg_typeof(tag_ids) || tag_ids::text from posts"))
                .isEqualTo("integer[]{1,NULL,3}");
    }

    @Test
    void namesAnArrayWithAnElementThatDoesNotConvert() {
        database.execute("""
                create table tags (id text primary key);
                create table posts (tag_ids text[]);
                insert into posts values (array[gen_random_uuid()::text]), ('{NULL,nonsense}')""");

        assertEnds(REFUSED, () -> keyswap.run(declaring(Spec.table("tags").to("uuid"), "tag_ids"), Stage.VERIFY))
                .hasMessageContainingAll("have elements that are not UUIDs", "{NULL,nonsense}");
    }

    @Test
    void elementsGetTheGeneratedKeysOfTheirRows() {
        database.execute("""
                create table tags (id serial primary key, name text, path int[]);
                create table posts (title text, tag_ids smallint[] not null default '{}');
                create index on posts using gin (tag_ids);
                insert into tags (name) values ('a'), ('b');
                insert into posts values ('square', '[0:1][1:2]={{2,1},{NULL,2}}'), ('orphan', '{99,1}');
                grant insert on posts to app_reader""");
        Spec spec =
                declaring(Spec.table("tags").generate("uuid7"), "tag_ids").reference(new Reference("tags.path", null));
        assertThat(keyswap.plan(spec).findings())
                .filteredOn(finding -> finding.code().equals("orphans"))
                .flatExtracting(Finding::evidence)
                .containsExactly("99");
        keyswap.run(spec, Stage.VERIFY);
        database.execute("insert into tags (id, name, path) values (7, 'c', '{1,7}')");
        database.executeAs("app_reader", "insert into posts values ('early', '[5:5]={7}')");

        keyswap.cutover("tags");
        database.execute("""
                insert into posts (title) values ('empty');
                insert into posts (title, tag_ids) select 'late', array_agg(id order by name desc) from tags""");

        assertThat(database.column("""
                        select concat(title, array_dims(tag_ids), array(
                          select coalesce(name, case when e is not null then '?' end)
                          from unnest(tag_ids) with ordinality u (e, n) left join tags on id = e order by n))
                        from posts order by 1"""))
                .containsExactly(
                        "early[5:5]{c}",
                        "empty{}",
                        "late[1:3]{c,b,a}",
                        "orphan[1:2]{?,a}",
                        "square[0:1][1:2]{b,a,NULL,b}");
        assertThat(database.value("select path[2] = id from tags where name = 'c'"))
                .isEqualTo("t");
        assertThat(keyswap.verify("tags").inStep()).isTrue();

        keyswap.rollback("tags");
        keyswap.abort("tags");
        assertThat(database.column("select tag_ids from posts order by title"))
                .containsExactly("[5:5]={7}", "{}", "{7,2,1}", "{99,1}", "[0:1][1:2]={{2,1},{NULL,2}}");
    }

    private List<String> referenceFindings(Spec spec) {
        return keyswap.plan(spec).findings().stream()
                .filter(finding -> finding.code().equals("reference"))
                .map(finding -> finding.severity() + " " + finding.object())
                .toList();
    }

    private static Spec declaring(Spec spec, String... columns) {
        Spec declared = spec;
        for (String column : columns) {
            declared = declared.reference(new Reference("posts." + column, null));
        }
        return declared;
    }
}
