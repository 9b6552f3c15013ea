package io.keyswap.model;

/** The stages of a run, in order. */
public enum Stage {
    /** Adds the shadow columns and the trigger that keeps them in step. */
    PREPARE,
    /** Fills the shadow columns of existing rows. */
    BACKFILL,
    /** Builds the shadow columns' indexes concurrently. */
    INDEX,
    /** Proves that every row is in step, and keeps it so with a constraint. */
    VERIFY,
    /** Exchanges live and shadow columns in one transaction. */
    CUTOVER
}
