/** Runs the user's own commands, and stops them. */
@NullMarked
package io.keyswap.runbook.shell;

import org.jspecify.annotations.NullMarked;
