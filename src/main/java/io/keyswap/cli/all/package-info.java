/** What --all does: the same command for each migration of a database, with one report. */
@NullMarked
package io.keyswap.cli.all;

import org.jspecify.annotations.NullMarked;
