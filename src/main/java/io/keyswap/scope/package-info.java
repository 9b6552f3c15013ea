/** Which tables and columns a migration changes, and what the catalog says of them. */
@NullMarked
package io.keyswap.scope;

import org.jspecify.annotations.NullMarked;
