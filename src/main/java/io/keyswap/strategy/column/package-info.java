/** Shadow columns: a second column beside each one that changes, which trade names in the swap. */
@NullMarked
package io.keyswap.strategy.column;

import org.jspecify.annotations.NullMarked;
