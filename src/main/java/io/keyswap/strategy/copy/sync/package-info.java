/** What keeps the rows of a copy in step with those of its table, as SQL. */
@NullMarked
package io.keyswap.strategy.copy.sync;

import org.jspecify.annotations.NullMarked;
