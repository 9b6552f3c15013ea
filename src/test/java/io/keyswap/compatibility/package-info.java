/**
 * What releases have promised. These tests know only the public API and the command line, and compare them with the
 * lists in {@code src/test/released}. With {@code -Dreleased.jar=FILE} they add what that jar does to the lists.
 */
package io.keyswap.compatibility;
