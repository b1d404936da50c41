package io.actorboot.remote;

import io.actorboot.ActorException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Represents an exception that was thrown on another node. This class is used in place of the original exception if the
 * original class is not registered on both nodes.
 */
public final class RemoteFailureException extends ActorException {

    private final String className;
    private final @Nullable String text;

    /** Creates the exception from the class name, the message and the cause of the original exception. */
    public RemoteFailureException(String className, @Nullable String text, @Nullable Throwable cause) {
        super(text == null ? className : className + ": " + text, cause);
        this.className = className;
        this.text = text;
    }

    /** Returns the class name of the original exception. */
    public String className() {
        return className;
    }

    /** Returns the message of the original exception, or empty if it had no message. */
    public Optional<String> text() {
        return Optional.ofNullable(text);
    }
}
