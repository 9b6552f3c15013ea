package io.keyswap.testing;

import io.keyswap.model.Spec;

/** One of each kind of conversion, with the tables on which {@link Writers} work. */
public enum KeyChange {
    SERIAL("int", "serial", parents().to("bigint")),
    IDENTITY("int", "int generated always as identity", parents().to("bigint")),
    PREFIXED_UUID(
            "text",
            "text default 'par_' || gen_random_uuid()",
            parents().to("uuid").stripPrefix("par_")),
    EXPRESSION(
            "text",
            "text default 'V-' || nextval('numbers')",
            parents()
                    .to("bigint")
                    .using("substr(id, 3)::bigint")
                    .reverse("'V-' || id")
                    .defaultExpression("nextval('numbers')")),
    UUID7("int", "serial", parents().to("uuid").generate("uuid7")),
    BASE62("int", "serial", parents().to("text").generate("base62:10"));

    public static final String TABLE = "parents";

    /** Optional: a user's trigger, which {@link Writers} then expect to fire for each of their updates and no other. */
    public static final String TRIGGER = """
            alter table parents add fired int not null default 0;
            create function count_update() returns trigger language plpgsql as $$
            begin
              new.fired := old.fired + (new.id is not null)::int;
              return new;
            end $$;
            create trigger count_update before update on parents for each row execute function count_update();
            """;

    /** Optional: a view and a materialized view that show the key. */
    public static final String VIEWS = """
            create view families as select p.id, p.tag, c.tag as child from parents p join children c on c.parent_id = p.id;
            create materialized view family_sizes as select id, tag, count(*) from families group by 1, 2;
            create unique index on family_sizes (id);
            """;

    private final String oldType;
    private final String keyColumn;
    private final Spec spec;

    KeyChange(String oldType, String keyColumn, Spec spec) {
        this.oldType = oldType;
        this.keyColumn = keyColumn;
        this.spec = spec;
    }

    public Spec spec() {
        return spec;
    }

    /** Parents with one child each. A row's tag never changes, and a child repeats its parent's. */
    public String schema(int rows) {
        return """
                create sequence numbers;
                create table parents (id %s primary key, tag bigint not null unique, updates int not null default 0);
                create table children (tag bigint primary key,
                  parent_id %s not null references parents on update cascade on delete cascade, parent_tag bigint not null);
                create index on children (parent_id);
                create table writers (writer int primary key, commits bigint not null);
                insert into parents (tag) select generate_series(1, %d);
                insert into children select tag, id, tag from parents;
                """.formatted(keyColumn, oldType, rows);
    }

    private static Spec parents() {
        return Spec.table("parents");
    }
}
