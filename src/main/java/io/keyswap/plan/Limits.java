package io.keyswap.plan;

/** Limits that both planning and running know. */
public final class Limits {
    /** How often a generated value is drawn again because a row has it already. */
    public static final int COLLISION_RETRIES = 10;

    private Limits() {}
}
