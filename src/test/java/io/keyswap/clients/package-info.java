/** Real clients, kept running through a migration's life cycle. Their errors are the table in docs/clients.md. */
package io.keyswap.clients;
