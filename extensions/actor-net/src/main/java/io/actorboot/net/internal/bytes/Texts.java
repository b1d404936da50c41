package io.actorboot.net.internal.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElseGet;

/** Text from another node, on its way into a log or an error. */
public final class Texts {

    private static final int LONGEST = 2_000;

    private Texts() {}

    /** On one line, and not too long. */
    public static String safe(String text) {
        String cut = text.length() > LONGEST ? text.substring(0, LONGEST) + "..." : text;
        StringBuilder shown = new StringBuilder();
        cut.codePoints().forEach(c -> {
            int kind = Character.getType(c);
            boolean breaks = kind == Character.CONTROL || kind == Character.SURROGATE || c == 0x2028 || c == 0x2029;
            shown.appendCodePoint(breaks ? '?' : c);
        });
        return shown.toString();
    }

    /** Without half a surrogate pair, which UTF-8 cannot hold. */
    public static String wellFormed(String text) {
        return new String(text.getBytes(UTF_8), UTF_8);
    }

    /** The message of the innermost cause, which names what happened. */
    public static String of(Throwable thrown) {
        Throwable root = thrown;
        for (int depth = 0; depth < 8 && root.getCause() != null; depth++) {
            root = root.getCause();
        }
        return safe(requireNonNullElseGet(root.getMessage(), root::toString));
    }
}
