/** Turns a spec and a catalog into steps and findings, with no connection. Not public API. */
@NullMarked
package io.keyswap.plan;

import org.jspecify.annotations.NullMarked;
