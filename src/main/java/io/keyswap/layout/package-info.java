/** Where a table's rows are: on one server, or where an extension keeps them. All that differs is here. */
@NullMarked
package io.keyswap.layout;

import org.jspecify.annotations.NullMarked;
