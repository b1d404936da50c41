package io.actorboot;

import io.actorboot.internal.support.Checks;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text form of pids and aliases: {@code id.incarnation.node}, with {@code ~} escaping what a URL would mangle. */
final class AddressText {

    private static final int RADIX = Character.MAX_RADIX;
    private static final int MAX_LENGTH = 3 * Checks.MAX_NAME_BYTES + 40;
    private static final Pattern FORM = Pattern.compile("(a?)(\\d{1,20})\\.([0-9a-z]{1,13})\\.([\\w.@~-]+)");

    private AddressText() {}

    static String format(String prefix, String node, long incarnation, long id) {
        StringBuilder text =
                new StringBuilder(prefix).append(Long.toUnsignedString(id)).append('.');
        text.append(Long.toUnsignedString(incarnation, RADIX)).append('.');
        for (byte b : node.getBytes(StandardCharsets.UTF_8)) {
            if (b > 0 && (Character.isLetterOrDigit(b) || "._@-".indexOf(b) >= 0)) {
                text.append((char) b);
            } else {
                text.append('~').append(HexFormat.of().toHexDigits(b));
            }
        }
        return text.toString();
    }

    static <A> A parse(String text, String prefix, String what, Maker<A> maker) {
        if (text.length() > MAX_LENGTH) {
            throw new IllegalArgumentException("a text of " + text.length() + " characters is not " + what);
        }
        String problem =
                "'" + text + "' is not " + what + ", which looks like " + prefix + "42.k3x9a1bq.shop@localhost";
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException(problem);
        }
        try {
            long id = Long.parseUnsignedLong(parts.group(2));
            long incarnation = Long.parseUnsignedLong(parts.group(3), RADIX);
            String node = unescape(parts.group(4));
            // One address has one text. This also refuses a wrong prefix, and bytes that are not UTF-8.
            if (format(prefix, node, incarnation, id).equals(text)) {
                return maker.make(node, incarnation, id);
            }
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new IllegalArgumentException(problem, e);
        }
        throw new IllegalArgumentException(problem);
    }

    private static String unescape(String text) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int at = 0;
        while (at < text.length()) {
            boolean escaped = text.charAt(at) == '~';
            bytes.write(escaped ? HexFormat.fromHexDigits(text, at + 1, at + 3) : text.charAt(at));
            at += escaped ? 3 : 1;
        }
        return bytes.toString(StandardCharsets.UTF_8);
    }

    interface Maker<A> {
        A make(String node, long incarnation, long id);
    }
}
