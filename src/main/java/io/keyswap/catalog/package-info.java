/** Reads PostgreSQL's catalog into immutable records. Not public API. */
@NullMarked
package io.keyswap.catalog;

import org.jspecify.annotations.NullMarked;
