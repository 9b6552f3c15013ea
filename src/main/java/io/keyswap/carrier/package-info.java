/** One class for each kind of dependent object that every strategy carries through a swap. */
@NullMarked
package io.keyswap.carrier;

import org.jspecify.annotations.NullMarked;
