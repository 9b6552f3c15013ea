/** Sends the same random statements to a database that is being migrated and to one that is not. */
@NullMarked
package io.keyswap.differential;

import org.jspecify.annotations.NullMarked;
