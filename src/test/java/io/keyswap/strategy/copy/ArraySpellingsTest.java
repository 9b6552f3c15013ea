package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import org.junit.jupiter.api.Test;

class ArraySpellingsTest extends MigrationTest {
    @Test
    void anElementComesBackAsItsKeyIsSpelled() {
        database.execute("""
                create table tags (id text primary key, name text);
                create table posts (title text, tag_ids text[] not null);
                create table bundles (tag_ids varchar(40)[] primary key, title text);
                insert into tags values ('A0000000000040008000000000000001', 'loud'), (gen_random_uuid(), 'plain');
                insert into posts values ('early', '{B0000000000040008000000000000009}');
                insert into bundles select array_agg(id order by name), 'both' from tags""");
        Spec spec = Spec.table("tags")
                .to("uuid")
                .strategy("copy")
                .reference(new Reference("posts.tag_ids", null))
                .reference(new Reference("bundles.tag_ids", null));

        keyswap.run(spec, Stage.CUTOVER);
        database.execute("""
                insert into posts select 'late', array_agg(id order by name desc) from tags;
                update posts set tag_ids[0] = null where title = 'early';
                update bundles set title = 'renamed'""");
        assertThat(keyswap.verify("tags").inStep()).isTrue();
        keyswap.rollback("tags");

        assertThat(database.column("""
                        select title || array(select name from unnest(tag_ids) with ordinality u (id, n) join tags using (id) order by n)::text
                        from (select title, tag_ids from posts union all select title, tag_ids from bundles) both_tables order by 1""")).containsExactly("early{}", "late{plain,loud}", "renamed{loud,plain}");
        assertThat(database.value("select tag_ids from posts where title = 'early'"))
                .isEqualTo("[0:1]={NULL,B0000000000040008000000000000009}");
    }
}
