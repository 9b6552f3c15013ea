/** libpq's connection parameters, from a URL, a service file, the environment and the password file. */
@NullMarked
package io.keyswap.db.connect.parameter;

import org.jspecify.annotations.NullMarked;
