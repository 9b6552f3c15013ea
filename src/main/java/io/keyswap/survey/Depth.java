package io.keyswap.survey;

/** How much a command needs to know. */
public enum Depth {
    /** Enough to drop one side. No column is taken in but a new partition's. */
    CLEANUP,
    /** Enough to swap once. */
    NEXT_SWAP,
    /** Enough to show every stage, and the way back too. */
    BOTH_WAYS
}
