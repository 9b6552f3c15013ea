package io.keyswap.step;

/** Limits that both planning and running know. */
public final class Limits {
    /** How often a generated value is drawn again because a row has it already. */
    public static final int COLLISION_RETRIES = 10;

    /** PostgreSQL counts dropped columns too. */
    public static final int MAX_COLUMNS = 1600;

    /** How often the schema may change under a command before it gives up. */
    public static final int MAX_REPLANS = 10;

    private Limits() {}
}
