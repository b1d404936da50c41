package io.actorboot.erlang.internal.term;

/** Bytes that are no term, or past a limit; or a value that has no term. Its message says which. */
public final class BadTermException extends RuntimeException {

    public BadTermException(String problem) {
        super(problem, null, false, false);
    }

    public String problem() {
        return String.valueOf(getMessage());
    }
}
