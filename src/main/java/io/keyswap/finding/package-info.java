/** What the operator should know before a migration, and the code of each kind of finding. */
@NullMarked
package io.keyswap.finding;

import org.jspecify.annotations.NullMarked;
