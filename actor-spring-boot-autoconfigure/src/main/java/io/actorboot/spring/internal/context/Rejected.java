package io.actorboot.spring.internal.context;

import io.actorboot.RemoteMessage;
import java.util.Arrays;

/** Marks an exception of any class as a handler's answer of "no", so that the web layer can tell it from a bug. */
@RemoteMessage("actorboot.Rejected")
public final class Rejected extends RuntimeException {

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
}
