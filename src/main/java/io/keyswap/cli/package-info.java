/** The entry point of the command line. The work itself belongs to the public API. */
@NullMarked
package io.keyswap.cli;

import org.jspecify.annotations.NullMarked;
