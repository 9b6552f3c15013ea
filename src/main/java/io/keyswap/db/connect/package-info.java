/**
 * Connects as libpq does, through the JDBC driver. {@link io.keyswap.db.connect.ConnectionSettings} is the way in; the
 * two socket factories are public only because the driver makes them by name.
 */
@NullMarked
package io.keyswap.db.connect;

import org.jspecify.annotations.NullMarked;
