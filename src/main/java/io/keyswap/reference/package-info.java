/** Finds the columns that hold a key without a foreign key: by their names first, then by a sample of their values. */
@NullMarked
package io.keyswap.reference;

import org.jspecify.annotations.NullMarked;
