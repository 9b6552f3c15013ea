/** What a migration asks of the application, by the framework that its database shows it to use. */
@NullMarked
package io.keyswap.rule.framework;

import org.jspecify.annotations.NullMarked;
