/** One class for each command. {@code Main} lists them. */
@NullMarked
package io.keyswap.cli.command;

import org.jspecify.annotations.NullMarked;
