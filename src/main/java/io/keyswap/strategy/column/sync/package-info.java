/** How the value in a shadow follows from its live column: computed, generated or looked up. */
@NullMarked
package io.keyswap.strategy.column.sync;

import org.jspecify.annotations.NullMarked;
