package io.actorboot.internal.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Event;
import io.actorboot.spi.Attach;
import io.actorboot.spi.ContractCall;
import java.time.Duration;
import java.util.HexFormat;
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
        if (message instanceof Attach) {
            return "Connected";
        }
        if (message instanceof Event event) {
            return "event " + typeOf(event.payload());
        }
        Class<?> type = message.getClass();
        // Users know the project's own messages by their interfaces.
        boolean hidden = type.getName().startsWith("io.actorboot.spring.internal.") && type.getInterfaces().length > 0;
        return message instanceof ContractCall ? message.toString() : of(hidden ? type.getInterfaces()[0] : type);
    }

    /** Cuts a text that may be of any length, and replaces half a surrogate pair, which UTF-8 cannot hold. */
    public static String brief(String text) {
        String cut = text.length() <= 1_000 ? text : text.substring(0, 1_000) + "...";
        return new String(cut.getBytes(UTF_8), UTF_8);
    }

    /** Keeps text from outside on one line of a log. */
    public static String printable(String text) {
        StringBuilder shown = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            boolean breaks = Character.isISOControl(c) || c == 0x2028 || c == 0x2029;
            shown.append(breaks ? "\\u" + HexFormat.of().toHexDigits((char) c) : Character.toString(c));
        });
        return shown.toString();
    }
}
