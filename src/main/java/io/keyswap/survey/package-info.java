/** Reads a migration's scope from the user's words or from the ledger, and the catalog around it. */
@NullMarked
package io.keyswap.survey;

import org.jspecify.annotations.NullMarked;
