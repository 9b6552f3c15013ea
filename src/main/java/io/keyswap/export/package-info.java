/** Writes a migration as SQL files, for psql or Flyway alone. */
@NullMarked
package io.keyswap.export;

import org.jspecify.annotations.NullMarked;
