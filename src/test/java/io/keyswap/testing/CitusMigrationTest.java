package io.keyswap.testing;

import io.keyswap.Keyswap;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;

/** Gives each test an empty database on a Citus cluster, and keyswap on its coordinator. */
@Tag("citus")
public abstract class CitusMigrationTest {
    protected static final String ORDERS = "orders";
    protected static final Spec WIDEN = Spec.table(ORDERS).column("id").to("bigint");
    protected static final Settings SETTINGS = Settings.defaults().workers(2);

    protected final CitusCluster cluster = CitusCluster.create();
    protected final TestDatabase database = cluster.coordinator();
    protected final Keyswap keyswap = Keyswap.using(database.dataSource()).with(SETTINGS);

    @BeforeAll
    static void requireCluster() {
        CitusCluster.assumeAvailable();
    }

    @AfterEach
    void dropDatabase() {
        cluster.close();
    }
}
