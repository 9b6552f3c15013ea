/** The entry point of the public API. Its values are in {@link io.keyswap.model}. */
@NullMarked
package io.keyswap;

import org.jspecify.annotations.NullMarked;
