@NullMarked
package io.keyswap.db;

import org.jspecify.annotations.NullMarked;
