@NullMarked
package io.keyswap.db.connect;

import org.jspecify.annotations.NullMarked;
