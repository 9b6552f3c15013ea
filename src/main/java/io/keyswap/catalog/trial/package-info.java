/** Replays definitions on empty copies of their tables, in transactions that are undone. */
@NullMarked
package io.keyswap.catalog.trial;

import org.jspecify.annotations.NullMarked;
