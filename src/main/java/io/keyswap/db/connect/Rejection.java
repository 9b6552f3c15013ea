package io.keyswap.db.connect;

import java.io.IOException;

/** keyswap's own reason to give up a connection. It is an IOException so that it can pass through the driver. */
final class Rejection extends IOException {
    private static final long serialVersionUID = 1L;

    private final String nextStep;

    /** @param cause a clause, with no full stop */
    Rejection(String cause, String nextStep) {
        super(cause);
        this.nextStep = nextStep;
    }

    String nextStep() {
        return nextStep;
    }
}
