/** The terminal, and results as text, JSON or Markdown. */
@NullMarked
package io.keyswap.cli.output;

import org.jspecify.annotations.NullMarked;
