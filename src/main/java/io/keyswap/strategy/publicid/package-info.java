/** A public id: a unique column beside the primary key. Nothing is swapped. */
@NullMarked
package io.keyswap.strategy.publicid;

import org.jspecify.annotations.NullMarked;
