/** Finds the keys that need a migration, without reading any table in full. */
@NullMarked
package io.keyswap.scan;

import org.jspecify.annotations.NullMarked;
