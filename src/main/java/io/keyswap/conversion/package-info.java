/** Turns an old value into a new one and back, as SQL. Not public API. */
@NullMarked
package io.keyswap.conversion;

import org.jspecify.annotations.NullMarked;
