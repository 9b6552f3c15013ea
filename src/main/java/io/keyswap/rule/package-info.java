/** Findings that concern a whole table or the server, and no one kind of dependent object. */
@NullMarked
package io.keyswap.rule;

import org.jspecify.annotations.NullMarked;
