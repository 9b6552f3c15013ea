package io.keyswap;

import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import org.flywaydb.core.api.callback.Callback;
import org.flywaydb.core.api.callback.Context;
import org.flywaydb.core.api.callback.Event;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A Flyway callback that fills the empty values of a public id after every {@code migrate}, which most applications run
 * at start-up.
 *
 * <pre>{@code
 * Spec ids = Spec.table("images").addColumn("short_id").generate("base62:8");
 * Flyway.configure().dataSource(source).callbacks(new FillIdsCallback(ids, Stage.BACKFILL)).load().migrate();
 * }</pre>
 *
 * <p>It borrows up to four more connections from Flyway's data source. While another instance of the application is
 * doing the work, it leaves the work to that one.
 */
public final class FillIdsCallback implements Callback {
    private static final Logger LOG = LoggerFactory.getLogger(FillIdsCallback.class);

    private final Spec spec;
    private final Stage until;
    private final Settings settings;

    public FillIdsCallback(Spec spec, Stage until) {
        this(spec, until, Settings.defaults());
    }

    public FillIdsCallback(Spec spec, Stage until, Settings settings) {
        if (spec.addColumn().isEmpty()) {
            throw KeyswapException.usage("The callback fills a public id. Name its column with addColumn.");
        }
        this.spec = spec;
        this.until = until;
        this.settings = settings;
    }

    @Override
    public boolean supports(Event event, @Nullable Context context) {
        return event == Event.AFTER_MIGRATE;
    }

    /** An index build would wait for ever for a transaction around this call. */
    @Override
    public boolean canHandleInTransaction(Event event, Context context) {
        return false;
    }

    @Override
    public void handle(Event event, Context context) {
        try {
            Keyswap.using(context.getConfiguration().getDataSource())
                    .with(settings)
                    .run(spec, until);
        } catch (KeyswapException failure) {
            if (failure.kind() != KeyswapException.Kind.BUSY) {
                throw failure;
            }
            LOG.warn("The ids of {} are left for the next start. {}", spec.table(), failure.getMessage());
        }
    }

    @Override
    public String getCallbackName() {
        return "keyswap " + spec.table();
    }
}
