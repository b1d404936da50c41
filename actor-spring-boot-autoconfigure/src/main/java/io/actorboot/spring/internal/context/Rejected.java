package io.actorboot.spring.internal.context;

import io.actorboot.RemoteMessage;
import io.actorboot.spi.LabeledMessage;
import java.util.Arrays;

/** Marks an exception of any class as a handler's answer of "no", so that the web layer can tell it from a bug. */
@RemoteMessage("actorboot.Rejected")
@SuppressWarnings("OverrideThrowableToString") // the default would show this class's name in stack traces
public final class Rejected extends RuntimeException implements LabeledMessage {

    private Rejected() {
        super("an actor's handler has answered with this, and has not crashed", null, false, false);
    }

    public static void mark(RuntimeException rejection) {
        if (!marks(rejection)) {
            rejection.addSuppressed(new Rejected());
        }
    }

    public static boolean marks(Throwable thrown) {
        return Arrays.stream(thrown.getSuppressed()).anyMatch(Rejected.class::isInstance);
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
