package io.keyswap.catalog.trial;

/**
 * One column's change, for a trial.
 *
 * @param name the real name, which the incoming column takes
 * @param shadowName the incoming column's name until then
 * @param retiredName the outgoing column's name from then on
 * @param incomingFirst whether the incoming column stands before the outgoing one
 */
public record Retype(
        String name, String type, String shadowName, String retiredName, String retiredType, boolean incomingFirst) {}
