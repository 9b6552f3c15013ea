/** Reads the text of routines and statements, far enough to tell where a table's rows and keys go. */
@NullMarked
package io.keyswap.routine;

import org.jspecify.annotations.NullMarked;
