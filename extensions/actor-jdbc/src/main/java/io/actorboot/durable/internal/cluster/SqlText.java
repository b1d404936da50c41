package io.actorboot.durable.internal.cluster;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes text into a statement, and reads it back from a row. The store cannot use parameters, because the driver would
 * then send the parts of a transaction one by one.
 */
final class SqlText {

    private static final Pattern ESCAPED = Pattern.compile("\\\\(\\p{XDigit}{4})");

    private SqlText() {}

    /**
     * Returns a literal for any string. It has only printable ASCII between its quotes, and no quote, so it means the
     * same under every setting of the server. PostgreSQL cannot store NUL or half of a surrogate pair. Those and the
     * backslash are stored as a backslash and four hex digits.
     */
    static String literal(String text) {
        StringBuilder literal = new StringBuilder("E'");
        text.codePoints().forEach(point -> {
            if (point == 0 || point == '\\' || Character.getType(point) == Character.SURROGATE) {
                literal.append("\\\\%04x".formatted(point));
            } else if (point < ' ' || point > '~' || point == '\'') {
                literal.append("\\U%08x".formatted(point));
            } else {
                literal.append((char) point);
            }
        });
        return literal.append('\'').toString();
    }

    /** Returns the string whose literal has been stored. */
    static String restore(String stored) {
        return ESCAPED.matcher(stored)
                .replaceAll(
                        found -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1), 16))));
    }
}
