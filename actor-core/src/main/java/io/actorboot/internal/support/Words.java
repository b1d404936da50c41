package io.actorboot.internal.support;

import io.actorboot.spi.ContractCall;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How values read in errors and log lines. */
public final class Words {

    private Words() {}

    public static String of(Duration duration) {
        if (duration.toNanosPart() == 0) {
            return duration.toSeconds() + " s";
        }
        boolean millis = duration.toNanosPart() % 1_000_000 == 0 && Math.abs(duration.toDays()) < 1;
        return millis ? duration.toMillis() + " ms" : duration.toString();
    }

    public static String of(Class<?> type) {
        return type.isAnonymousClass() ? type.getName() : type.getSimpleName();
    }

    /** An exception's own {@code toString} may throw. */
    public static String of(Throwable thrown) {
        try {
            return String.valueOf(thrown.toString());
        } catch (RuntimeException unprintable) {
            return thrown.getClass().getName();
        }
    }

    /** Names the kind of a message, never its content. */
    public static String typeOf(@Nullable Object message) {
        if (message == null) {
            return "null";
        }
        return message instanceof ContractCall ? message.toString() : of(message.getClass());
    }
}
