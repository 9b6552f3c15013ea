/** The order of the stages, and one class for each operation. */
@NullMarked
package io.keyswap.lifecycle;

import org.jspecify.annotations.NullMarked;
