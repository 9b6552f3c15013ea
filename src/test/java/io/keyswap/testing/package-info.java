/** Real PostgreSQL databases for tests. */
@NullMarked
package io.keyswap.testing;

import org.jspecify.annotations.NullMarked;
