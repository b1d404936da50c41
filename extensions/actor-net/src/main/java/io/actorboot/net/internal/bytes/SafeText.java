package io.actorboot.net.internal.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElseGet;

/** Makes text from another node safe to include in a log line or an error message. */
public final class SafeText {

    private static final int MAX_LENGTH = 2_000;

    private SafeText() {}

    /** Truncates long text, and replaces line breaks and other control characters with {@code ?}. */
    public static String sanitize(String text) {
        String truncated = text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) + "..." : text;
        StringBuilder result = new StringBuilder();
        truncated.codePoints().forEach(c -> {
            int kind = Character.getType(c);
            boolean isUnsafe = kind == Character.CONTROL || kind == Character.SURROGATE || c == 0x2028 || c == 0x2029;
            result.appendCodePoint(isUnsafe ? '?' : c);
        });
        return result.toString();
    }

    /** Returns false if the text has an unpaired surrogate, which UTF-8 cannot encode. */
    public static boolean isWellFormed(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                return text.codePoints().noneMatch(point -> Character.getType(point) == Character.SURROGATE);
            }
        }
        return true;
    }

    /** Replaces unpaired surrogates, which UTF-8 cannot encode. */
    public static String wellFormed(String text) {
        return new String(text.getBytes(UTF_8), UTF_8);
    }

    /** Returns the sanitized message of the root cause, which is the message that says what happened. */
    public static String rootMessage(Throwable thrown) {
        Throwable root = thrown;
        for (int depth = 0; depth < 8 && root.getCause() != null; depth++) {
            root = root.getCause();
        }
        return sanitize(requireNonNullElseGet(root.getMessage(), root::toString));
    }
}
