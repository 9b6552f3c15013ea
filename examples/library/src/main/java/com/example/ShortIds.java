package com.example;

import io.keyswap.Keyswap;
import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import org.postgresql.ds.PGSimpleDataSource;

/** Gives each row of images an id from this program's own generator. Takes a JDBC URL. */
public final class ShortIds {
    private ShortIds() {}

    public static void main(String[] arguments) {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setUrl(arguments[0]);
        Spec ids = Spec.table("images")
                .addColumn("short_id")
                .generator(key -> "img_" + Long.toString(Long.parseLong(key), Character.MAX_RADIX));

        Keyswap keyswap = Keyswap.using(source);
        keyswap.run(ids, Stage.CUTOVER);
        System.out.println(keyswap.finish("images", Finish.PLAIN).message());
    }
}
