/** What a runbook file says: reading one, and writing one to start from. */
@NullMarked
package io.keyswap.runbook.file;

import org.jspecify.annotations.NullMarked;
