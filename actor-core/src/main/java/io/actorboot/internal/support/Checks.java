package io.actorboot.internal.support;

import static java.util.Objects.requireNonNull;

import io.actorboot.spi.InvalidKeyException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;

/** Checks arguments. Each method returns its argument if it is valid, and throws otherwise. */
public final class Checks {

    public static final int MAX_NAME_BYTES = 255;
    private static final int MAX_KEY_BYTES = 1_024;

    private Checks() {}

    public static String name(String name, String what) {
        int bytes = requireNonNull(name, what).getBytes(StandardCharsets.UTF_8).length;
        if (bytes < 1 || bytes > MAX_NAME_BYTES) {
            throw new IllegalArgumentException(
                    "a " + what + " must be 1 to " + MAX_NAME_BYTES + " bytes long, and this one has " + bytes);
        }
        return name;
    }

    /** Checks a node name, and returns it with its host, which is {@code localhost} if the name has none. */
    public static String nodeName(String name) {
        int at = name(name, "node name").indexOf('@');
        if (at == 0
                || at == name.length() - 1
                || at != name.lastIndexOf('@')
                || !Formatting.printable(name).equals(name)) {
            throw new IllegalArgumentException(
                    "'" + Formatting.printable(name) + "' is not a node name. Write name@host, or only a name.");
        }
        return at < 0 ? name(name + "@localhost", "node name with its host") : name;
    }

    public static String cookie(String cookie) {
        if (requireNonNull(cookie, "cookie").isBlank()) {
            throw new IllegalArgumentException("the cookie must not be blank. Use a long and random one.");
        }
        return cookie;
    }

    public static int port(int port, int lowest) {
        return (int) within(port, lowest, 65_535, "port");
    }

    public static long within(long value, long least, long most, String what) {
        if (value < least || value > most) {
            throw new IllegalArgumentException(
                    "the " + what + " must be from " + least + " to " + most + ", but is " + value);
        }
        return value;
    }

    public static String key(String key) {
        // No character takes more than three bytes, so most keys need no counting.
        if (requireNonNull(key, "key").length() > MAX_KEY_BYTES / 3) {
            int bytes = key.getBytes(StandardCharsets.UTF_8).length;
            if (bytes > MAX_KEY_BYTES) {
                throw new InvalidKeyException("a key may be up to 1,024 bytes long, and this one has " + bytes);
            }
        }
        return key;
    }

    public static long positive(long value, String what) {
        return check(value, value > 0, what, "must be positive");
    }

    public static int notNegative(int value, String what) {
        return check(value, value >= 0, what, "must not be negative");
    }

    public static Duration notNegative(Duration value, String what) {
        return check(value, !requireNonNull(value, what).isNegative(), what, "must not be negative");
    }

    public static Duration positive(Duration value, String what) {
        return check(value, requireNonNull(value, what).isPositive(), what, "must be positive");
    }

    private static <T> T check(T value, boolean isValid, String what, String rule) {
        if (!isValid) {
            Object shown = value instanceof Duration duration ? Formatting.of(duration) : value;
            throw new IllegalArgumentException("the " + what + " " + rule + ", but is " + shown);
        }
        return value;
    }
}
