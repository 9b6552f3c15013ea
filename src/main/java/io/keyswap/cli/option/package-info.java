/** The flags and parameters that commands share. */
@NullMarked
package io.keyswap.cli.option;

import org.jspecify.annotations.NullMarked;
