package com.example;

import io.keyswap.FillIdsCallback;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import org.flywaydb.core.Flyway;
import org.postgresql.ds.PGSimpleDataSource;

/** Runs the application's own migrations, and then gives each row of albums an id. Takes a JDBC URL. */
public final class AtStartUp {
    private AtStartUp() {}

    public static void main(String[] arguments) {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setUrl(arguments[0]);
        Spec ids = Spec.table("albums").addColumn("short_id").generate("base62:8");

        Flyway.configure()
                .dataSource(source)
                .callbacks(new FillIdsCallback(ids, Stage.INDEX))
                .load()
                .migrate();
    }
}
