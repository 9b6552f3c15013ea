/** Real clients, kept running through a migration's life cycle. Their errors are the table in docs/clients.md. */
@NullMarked
package io.keyswap.clients;

import org.jspecify.annotations.NullMarked;
