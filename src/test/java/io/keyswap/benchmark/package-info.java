/** The benchmark that {@code src/build/benchmark} runs. It is no test, and measures the built jar. */
@NullMarked
package io.keyswap.benchmark;

import org.jspecify.annotations.NullMarked;
