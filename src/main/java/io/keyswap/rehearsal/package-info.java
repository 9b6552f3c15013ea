/** Tries a migration on a copy of the schema and a sample of rows. */
@NullMarked
package io.keyswap.rehearsal;

import org.jspecify.annotations.NullMarked;
