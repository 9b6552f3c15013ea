/**
 * Locks, control and faults, on real servers. A seeded subset of the faults runs by default: {@code -Dfaults=all} runs
 * them all, and {@code -Dfaults.seed=N} draws others.
 */
@NullMarked
package io.keyswap.faults;

import org.jspecify.annotations.NullMarked;
