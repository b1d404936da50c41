package io.actorboot.spi;

import io.actorboot.CallRejectedException;
import io.actorboot.RemoteMessage;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Marks an exception of any class as a rejection, so that it can be told from a bug. The marker is added as a
 * suppressed exception. It crosses the network with the exception, even if the exception's own class cannot.
 */
@RemoteMessage(value = "actorboot.Rejected", evolving = true)
@SuppressWarnings("OverrideThrowableToString") // the default would show this class's name in stack traces
public final class RejectionMarker extends RuntimeException implements LabeledMessage {

    /** The markers of the exceptions that were made with suppression switched off. */
    private static final Map<Throwable, RejectionMarker> OF_UNSUPPRESSING =
            Collections.synchronizedMap(new WeakHashMap<>());

    private final int status;

    /** It is null in a marker from a node that does not send it. */
    private final @Nullable Map<String, List<String>> invalidFields;

    /**
     * Makes a marker.
     *
     * @param status the HTTP status that the rejection stands for, or 0 if it names none
     * @param invalidFields what is wrong with each field, if the rejection is a failed validation
     */
    public RejectionMarker(int status, Map<String, List<String>> invalidFields) {
        super("an actor's handler has answered with this, and has not crashed", null, false, false);
        this.status = status;
        this.invalidFields = new LinkedHashMap<>(invalidFields);
    }

    /** Marks the exception, unless it has a marker already. */
    public void mark(Throwable rejection) {
        if (of(rejection) == null) {
            rejection.addSuppressed(this);
            if (rejection.getSuppressed().length == 0) {
                OF_UNSUPPRESSING.put(rejection, this);
            }
        }
    }

    /** Returns the exception's marker, or null if it has none. */
    public static @Nullable RejectionMarker of(Throwable thrown) {
        for (Throwable suppressed : thrown.getSuppressed()) {
            if (suppressed instanceof RejectionMarker marker) {
                return marker;
            }
        }
        return OF_UNSUPPRESSING.get(thrown);
    }

    /** Returns whether the exception is marked, or is of the class that needs no marker. */
    public static boolean isRejection(Throwable thrown) {
        return thrown instanceof CallRejectedException || of(thrown) != null;
    }

    /** Returns the HTTP status that the rejection stands for, or 0 if it names none. */
    public int status() {
        return status;
    }

    /** Returns what is wrong with each field, if the rejection is a failed validation. */
    public Map<String, List<String>> invalidFields() {
        return invalidFields == null ? Map.of() : invalidFields;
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
