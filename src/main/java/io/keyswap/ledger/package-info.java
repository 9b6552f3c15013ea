/** Keeps migrations, their steps and their progress in the schema keyswap. Not public API. */
@NullMarked
package io.keyswap.ledger;

import org.jspecify.annotations.NullMarked;
