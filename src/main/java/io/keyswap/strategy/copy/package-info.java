/** Shadow tables: a copy of each table with the new types, kept in step by a trigger, which takes its place in the swap. */
@NullMarked
package io.keyswap.strategy.copy;

import org.jspecify.annotations.NullMarked;
