package io.actorboot.internal.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Event;
import io.actorboot.spi.LabeledMessage;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Formats values for errors and log lines. */
public final class Formatting {

    private Formatting() {}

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

    /** Describes an exception, even if its own {@code toString} throws. */
    public static String of(Throwable thrown) {
        try {
            return String.valueOf(thrown.toString());
        } catch (RuntimeException unprintable) {
            return thrown.getClass().getName();
        }
    }

    /** Names the kind of a message, never its content. */
    public static String typeOf(@Nullable Object message) {
        return switch (message) {
            case null -> "null";
            case LabeledMessage labeled -> labeled.label();
            case Event event -> "event " + typeOf(event.payload());
            default -> of(publicTypeOf(message.getClass()).orElse(message.getClass()));
        };
    }

    /** Finds the public type by which users know one of Actor Boot's internal classes. */
    private static Optional<Class<?>> publicTypeOf(Class<?> type) {
        String name = type.getName();
        if (!name.startsWith("io.actorboot.") || !(name.contains(".internal.") || name.contains(".spi."))) {
            return Optional.of(type);
        }
        return Stream.<Class<?>>concat(Stream.of(type.getInterfaces()), Stream.ofNullable(type.getSuperclass()))
                .flatMap(parent -> publicTypeOf(parent).stream())
                .filter(parent -> parent.getName().startsWith("io.actorboot."))
                .findFirst();
    }

    /** Shortens a text of any length. It also replaces half of a surrogate pair, which UTF-8 cannot encode. */
    public static String truncate(String text) {
        String cut = text.length() <= 1_000 ? text : text.substring(0, 1_000) + "...";
        return new String(cut.getBytes(UTF_8), UTF_8);
    }

    /** Escapes control characters, so that text from outside stays on one line of a log. */
    public static String printable(String text) {
        StringBuilder shown = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            boolean breaks = Character.isISOControl(c) || c == 0x2028 || c == 0x2029;
            shown.append(breaks ? "\\u" + HexFormat.of().toHexDigits((char) c) : Character.toString(c));
        });
        return shown.toString();
    }
}
