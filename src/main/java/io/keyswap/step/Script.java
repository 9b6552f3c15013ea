package io.keyswap.step;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A whole migration as fixed steps, for running without keyswap.
 *
 * @param id names the migration
 * @param facts a query for the definitions that the steps rely on, as one JSON object that holds no OID
 * @param parts all before the swap
 */
public record Script(
        DurableId id,
        String subject,
        HelperSchema helpers,
        String keyTable,
        String searchPath,
        int serverVersion,
        String facts,
        List<Part> parts,
        Turn cutover,
        Turn rollback,
        List<Step> abort,
        List<Step> finish) {

    /** What the name of the table starts with in which running files note their progress. */
    public static final String BOOKMARK = "export_";

    public String bookmark() {
        return BOOKMARK + id;
    }

    /** The order of the work. Within one phase, tables do not depend on each other. */
    public enum Phase {
        CHECK(11),
        COLUMNS(12),
        HELPERS(13),
        KEY_TRIGGER(14),
        TRIGGERS(15),
        MUTE(20),
        KEYS(21),
        SETTLE_KEYS(22),
        BACKFILL(23),
        UNMUTE(24),
        SETTLE(30),
        INDEXES(31),
        CONSTRAINTS(32),
        VERIFY(40),
        VIEWS(41);

        private final int number;

        Phase(int number) {
            this.number = number;
        }

        public int number() {
            return number;
        }

        /** Whether its steps are done once and for all, where others look at the catalog each time. */
        public boolean isOnce() {
            return compareTo(MUTE) < 0;
        }

        /** Whether its steps replace users' objects, which must therefore be as they were exported. */
        public boolean replaces() {
            return this == MUTE || this == UNMUTE;
        }
    }

    /** @param table the one table that it concerns, with its partitions, or null */
    public record Part(Phase phase, @Nullable DurableId table, List<Step> steps) {}

    /**
     * One swap.
     *
     * @param ready conditions that hold once all is built and proved
     *
     */
    public record Turn(List<Step> before, List<String> ready, Ddl swap, List<Ddl> after) {}
}
