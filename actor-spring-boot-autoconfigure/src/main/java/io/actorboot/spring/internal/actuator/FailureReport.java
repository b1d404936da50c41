package io.actorboot.spring.internal.actuator;

import io.actorboot.ExitStatus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a process or a run has failed. */
public record FailureReport(ExitStatus.Kind kind, String reason, List<String> stack) {

    private static final int MAX_TEXT = 4_000;
    private static final int MAX_FRAMES = 30;
    private static final int MAX_CAUSES = 5;

    static @Nullable FailureReport of(@Nullable ExitStatus status) {
        return status == null
                ? null
                : new FailureReport(status.kind(), truncate(status.reason()), stackOf(status.cause()));
    }

    static String truncate(String text) {
        return text.length() <= MAX_TEXT ? text : text.substring(0, MAX_TEXT) + "…";
    }

    static List<String> stackOf(@Nullable Throwable thrown) {
        List<String> lines = new ArrayList<>();
        Throwable cause = thrown;
        for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++) {
            lines.add((depth == 0 ? "" : "Caused by: ") + truncate(textOf(cause)));
            StackTraceElement[] frames = cause.getStackTrace();
            Arrays.stream(frames).limit(MAX_FRAMES).forEach(frame -> lines.add("  at " + frame));
            if (frames.length > MAX_FRAMES) {
                lines.add("  … " + (frames.length - MAX_FRAMES) + " more");
            }
            cause = cause.getCause();
        }
        if (cause != null) {
            lines.add("… more causes");
        }
        return lines;
    }

    /** An exception's own {@code toString} may throw. */
    private static String textOf(Throwable thrown) {
        try {
            return String.valueOf(thrown.toString());
        } catch (RuntimeException unprintable) {
            return thrown.getClass().getName();
        }
    }
}
