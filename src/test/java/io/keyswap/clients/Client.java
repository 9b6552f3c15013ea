package io.keyswap.clients;

/** An application that keeps running transactions. */
interface Client extends AutoCloseable {
    /** Waits until it has run some more, and says what failed since the last call: empty, or an error and how often. */
    String errors();

    @Override
    void close();
}
