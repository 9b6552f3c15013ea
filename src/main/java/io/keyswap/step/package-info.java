/** What a plan is made of: statements, locks, scans and waits, as data. */
@NullMarked
package io.keyswap.step;

import org.jspecify.annotations.NullMarked;
