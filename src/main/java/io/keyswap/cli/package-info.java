/** The command line: flags in, text or JSON out. The work itself belongs to the public API. */
@NullMarked
package io.keyswap.cli;

import org.jspecify.annotations.NullMarked;
