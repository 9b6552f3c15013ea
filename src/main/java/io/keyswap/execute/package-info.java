/** Runs steps: locks, retries, backfill and throttle. Not public API. */
@NullMarked
package io.keyswap.execute;

import org.jspecify.annotations.NullMarked;
