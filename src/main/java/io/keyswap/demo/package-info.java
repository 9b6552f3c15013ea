/** Shows a migration under live traffic, on a server of its own. */
@NullMarked
package io.keyswap.demo;

import org.jspecify.annotations.NullMarked;
