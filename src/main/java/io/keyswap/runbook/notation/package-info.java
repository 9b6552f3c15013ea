/** Durations, sizes and words as people write them, in a flag or in a runbook file. */
@NullMarked
package io.keyswap.runbook.notation;

import org.jspecify.annotations.NullMarked;
