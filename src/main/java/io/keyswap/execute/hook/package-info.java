/** Passes rows through the application's own generator or row hook. */
@NullMarked
package io.keyswap.execute.hook;

import org.jspecify.annotations.NullMarked;
