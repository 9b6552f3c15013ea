/** Runbook files: reading one, and taking its keys through their gates, hooks and health checks. */
@NullMarked
package io.keyswap.runbook;

import org.jspecify.annotations.NullMarked;
