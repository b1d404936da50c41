package io.actorboot.test;

import static java.util.Objects.requireNonNull;

import io.actorboot.Event;
import io.actorboot.log.LogEntry;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Formats values for the messages of failed assertions. */
final class ValueFormatter {
    private static final int MAX_LENGTH = 300;

    private ValueFormatter() {}

    /** Returns one line of limited length, whatever the value's {@code toString} returns or throws. */
    static String format(@Nullable Object value) {
        String text;
        try {
            text = fullText(value).replace("\r", "\\r").replace("\n", "\\n");
        } catch (RuntimeException unprintable) {
            text = requireNonNull(value).getClass().getName() + " (whose toString throws " + unprintable + ")";
        }
        return text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) + "..." : text;
    }

    private static String fullText(@Nullable Object value) {
        return switch (value) {
            case null -> "null";
            case String text -> '"' + text + '"';
            case Long number -> number + "L";
            case LogEntry line -> line.level() + " " + fullText(line.text());
            case Event event -> "the event " + fullText(event.payload()) + " of " + event.topic();
            default -> {
                String inBrackets = Arrays.deepToString(new Object[] {value});
                yield inBrackets.substring(1, inBrackets.length() - 1);
            }
        };
    }

    static String format(Duration duration) {
        return duration.toString().substring(2).toLowerCase(Locale.ROOT);
    }
}
