package io.actorboot.spring.internal.context;

import io.actorboot.RemoteMessage;
import io.actorboot.spi.LabeledMessage;
import java.util.Arrays;

/**
 * Marks an exception of any class as a rejection, so that the web layer can tell it from a bug. The marker is added as
 * a suppressed exception.
 */
@RemoteMessage("actorboot.Rejected")
@SuppressWarnings("OverrideThrowableToString") // the default would show this class's name in stack traces
public final class RejectionMarker extends RuntimeException implements LabeledMessage {

    private RejectionMarker() {
        super("an actor's handler has answered with this, and has not crashed", null, false, false);
    }

    public static void mark(RuntimeException rejection) {
        if (!isMarked(rejection)) {
            rejection.addSuppressed(new RejectionMarker());
        }
    }

    public static boolean isMarked(Throwable thrown) {
        return Arrays.stream(thrown.getSuppressed()).anyMatch(RejectionMarker.class::isInstance);
    }

    @Override
    public String label() {
        return "Rejection";
    }

    @Override
    public String toString() {
        return label() + ": " + getMessage();
    }
}
