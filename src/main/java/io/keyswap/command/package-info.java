/** One call of the public API: its connections, its role, its progress and its errors. */
@NullMarked
package io.keyswap.command;

import org.jspecify.annotations.NullMarked;
