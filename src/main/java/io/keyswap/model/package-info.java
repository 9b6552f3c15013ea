/** The values of the public API. Every layer uses them, so this package depends on no other. */
@NullMarked
package io.keyswap.model;

import org.jspecify.annotations.NullMarked;
