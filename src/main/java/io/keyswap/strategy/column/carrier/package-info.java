/** The objects that move from a column to its shadow, and keyswap's own that keep the two in step. */
@NullMarked
package io.keyswap.strategy.column.carrier;

import org.jspecify.annotations.NullMarked;
