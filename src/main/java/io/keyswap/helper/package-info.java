/** The functions and triggers that strategies install beside the tables. */
@NullMarked
package io.keyswap.helper;

import org.jspecify.annotations.NullMarked;
