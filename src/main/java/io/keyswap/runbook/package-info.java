/** Takes the keys of a runbook through their gates, hooks and health checks, on each of its targets. */
@NullMarked
package io.keyswap.runbook;

import org.jspecify.annotations.NullMarked;
