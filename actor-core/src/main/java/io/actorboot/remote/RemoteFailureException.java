package io.actorboot.remote;

import io.actorboot.ActorException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Stands for an exception on another node whose class is not registered on both. */
public final class RemoteFailureException extends ActorException {

    private final String className;
    private final @Nullable String text;

    /** Makes one with the name of that class, and its message and cause. */
    public RemoteFailureException(String className, @Nullable String text, @Nullable Throwable cause) {
        super(text == null ? className : className + ": " + text, cause);
        this.className = className;
        this.text = text;
    }

    /** Returns the name of the exception's class. */
    public String className() {
        return className;
    }

    /** Returns the exception's own message, if it had one. */
    public Optional<String> text() {
        return Optional.ofNullable(text);
    }
}
