/** The seam between the life cycle and the ways through it. Each way is one folder below this one. */
@NullMarked
package io.keyswap.strategy;

import org.jspecify.annotations.NullMarked;
