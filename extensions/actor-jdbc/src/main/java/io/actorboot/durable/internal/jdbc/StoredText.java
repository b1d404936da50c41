package io.actorboot.durable.internal.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.durable.internal.json.Fingerprints;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns a key or a name into the text of an indexed column. This is part of the stored format.
 *
 * <p>Ordinary text stays as it is. A character that some database would refuse or ignore becomes {@code %} and four hex
 * digits: a control character, half a surrogate pair, a space at the end, and {@code %} itself. A result that is too
 * long for the column is cut, and ends in {@code %#} and a hash of the whole.
 */
public final class StoredText {

    /** The length of the columns for names and keys. */
    static final int LONG = 255;

    /** The length of the columns for the names of reminders and for idempotency keys. */
    public static final int SHORT = 128;

    private static final String CUT = "%#";
    private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{4})");

    private StoredText() {}

    static String of(@Nullable String text) {
        return of(requireNonNullElse(text, ""), LONG);
    }

    static String of(String text, int maxLength) {
        String escaped = escape(text);
        if (escaped.length() <= maxLength) {
            return escaped;
        }
        String end = CUT + Fingerprints.hash(escaped.getBytes(UTF_8));
        int kept = maxLength - end.length();
        return escaped.substring(0, Character.isHighSurrogate(escaped.charAt(kept - 1)) ? kept - 1 : kept) + end;
    }

    /** Returns the whole text of a key that its column cannot hold, and null for any other key. */
    static @Nullable String overflowOf(@Nullable String key) {
        String escaped = key == null ? "" : escape(key);
        return escaped.length() > LONG ? escaped : null;
    }

    public static String escape(String text) {
        StringBuilder escaped = null;
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            if (needsEscape(text, i)) {
                escaped = escaped != null ? escaped : new StringBuilder().append(text, 0, i);
                escaped.append('%').append(HexFormat.of().withUpperCase().toHexDigits(next));
            } else if (escaped != null) {
                escaped.append(next);
            }
        }
        return escaped == null ? text : escaped.toString();
    }

    private static boolean needsEscape(String text, int index) {
        char next = text.charAt(index);
        boolean isLast = index == text.length() - 1;
        if (Character.isHighSurrogate(next)) {
            return isLast || !Character.isLowSurrogate(text.charAt(index + 1));
        }
        if (Character.isLowSurrogate(next)) {
            return index == 0 || !Character.isHighSurrogate(text.charAt(index - 1));
        }
        return next == '%' || Character.isISOControl(next) || (next == ' ' && isLast);
    }

    static String unescape(String stored) {
        return stored.indexOf('%') < 0
                ? stored
                : ESCAPE.matcher(stored)
                        .replaceAll(found -> Matcher.quoteReplacement(
                                String.valueOf((char) HexFormat.fromHexDigits(found.group(1)))));
    }
}
