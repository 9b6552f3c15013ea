/** Migrates a database under concurrent sessions and deploys, beside a twin that gets the same statements. */
@NullMarked
package io.keyswap.differential.concurrent;

import org.jspecify.annotations.NullMarked;
