package io.keyswap.model;

/** Hears what a command is doing. Calls may come from any thread, one at a time. */
public interface Listener {
    /** A step is about to run. */
    default void stepStarted(String step) {}

    /** About twice a second during a step that takes longer than that. */
    default void progress(Progress progress) {}

    default void stepFinished(String step) {}

    /** A warning about the migration, before its first step. */
    default void warning(Finding finding) {}

    /** Anything else that the operator should read, such as a rename that was followed. */
    default void notice(String message) {}
}
