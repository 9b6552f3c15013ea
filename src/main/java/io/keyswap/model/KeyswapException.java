package io.keyswap.model;

import org.jspecify.annotations.Nullable;

/** Why a command did not finish. The message names the cause and the next step, and holds no password. */
public final class KeyswapException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** What the caller should do about it. */
    public enum Kind {
        /** Something went wrong part way. No data is lost, and the command is safe to repeat. */
        FAILED(1),
        /** The request itself is wrong. */
        USAGE(2),
        /** The request cannot be met safely, and nothing was changed. */
        REFUSED(3),
        /** Another session is in the way. Try again. */
        BUSY(4);

        private final int exitCode;

        Kind(int exitCode) {
            this.exitCode = exitCode;
        }

        public int exitCode() {
            return exitCode;
        }
    }

    private final Kind kind;

    private KeyswapException(Kind kind, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.kind = kind;
    }

    public static KeyswapException failed(String message) {
        return failed(message, null);
    }

    public static KeyswapException failed(String message, @Nullable Throwable cause) {
        return new KeyswapException(Kind.FAILED, message, cause);
    }

    public static KeyswapException usage(String message) {
        return new KeyswapException(Kind.USAGE, message, null);
    }

    public static KeyswapException refused(String message) {
        return new KeyswapException(Kind.REFUSED, message, null);
    }

    public static KeyswapException busy(String message) {
        return new KeyswapException(Kind.BUSY, message, null);
    }

    public Kind kind() {
        return kind;
    }
}
