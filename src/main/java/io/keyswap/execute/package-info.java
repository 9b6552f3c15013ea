/** Runs the steps of one migration: locks, retries and waits. */
@NullMarked
package io.keyswap.execute;

import org.jspecify.annotations.NullMarked;
