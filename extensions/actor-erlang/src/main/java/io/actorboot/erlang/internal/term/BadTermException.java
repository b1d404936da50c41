package io.actorboot.erlang.internal.term;

/**
 * Thrown for bytes that are not a valid term or exceed a limit, and for a Java value that has no Erlang term. The
 * message says which problem it is.
 */
public final class BadTermException extends RuntimeException {

    public BadTermException(String problem) {
        super(problem, null, false, false);
    }

    public String problem() {
        return String.valueOf(getMessage());
    }
}
