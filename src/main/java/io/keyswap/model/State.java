package io.keyswap.model;

/** Where a migration stands. */
public enum State {
    STARTED,
    PREPARED,
    BACKFILLED,
    INDEXED,
    /** The original key is live, and cutover has only the catalog to change. */
    READY,
    /** The new key is live, and rollback is possible. */
    SWAPPED,
    /** Finalize has begun to drop the old columns. */
    FINALIZING,
    DONE,
    /** Abort has begun to drop the new columns. */
    ABORTING,
    ABORTED;

    public boolean isNewKeyLive() {
        return this == SWAPPED || this == FINALIZING || this == DONE;
    }

    public boolean isEnded() {
        return this == DONE || this == ABORTED;
    }
}
