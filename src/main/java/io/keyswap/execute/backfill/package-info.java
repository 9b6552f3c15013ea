/** Passes over the pages of a table on several connections, at a set pace. */
@NullMarked
package io.keyswap.execute.backfill;

import org.jspecify.annotations.NullMarked;
