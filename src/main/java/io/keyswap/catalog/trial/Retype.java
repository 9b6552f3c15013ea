package io.keyswap.catalog.trial;

/**
 * One column's change, for a trial.
 *
 * @param name the real name, which the incoming column takes
 * @param shadowName the incoming column's name until then
 * @param retiredName the outgoing column's name from then on
 * @param incomingFirst whether the incoming column stands before the outgoing one
 * @param inPlace whether the incoming column takes the outgoing one's place, so that none is retired
 */
public record Retype(
        String name,
        String type,
        String shadowName,
        String retiredName,
        String retiredType,
        boolean incomingFirst,
        boolean inPlace) {}
