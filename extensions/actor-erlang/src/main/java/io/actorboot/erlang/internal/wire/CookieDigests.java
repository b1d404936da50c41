package io.actorboot.erlang.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;

/**
 * The challenge and the digest with which two nodes prove that they have the same cookie. The protocol requires MD5 and
 * a 32-bit challenge.
 */
public final class CookieDigests {

    private static final int LENGTH = 16;
    private static final SecureRandom RANDOM = new SecureRandom();

    private CookieDigests() {}

    public static String checkCookie(String cookie) {
        if (cookie.isBlank()
                || cookie.length() > 255
                || !ISO_8859_1.newEncoder().canEncode(cookie)) {
            throw new IllegalArgumentException("an Erlang cookie has 1 to 255 characters of Latin-1, and is not blank");
        }
        return cookie;
    }

    static int challenge() {
        return RANDOM.nextInt();
    }

    static byte[] of(String cookie, int challenge) {
        try {
            return MessageDigest.getInstance("MD5")
                    .digest((cookie + Integer.toUnsignedString(challenge)).getBytes(ISO_8859_1));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this JVM has no MD5, which Erlang's handshake needs", e);
        }
    }

    static boolean matches(ByteBuffer message, String cookie, int challenge) {
        byte[] digest = new byte[LENGTH];
        message.get(digest);
        return MessageDigest.isEqual(digest, of(cookie, challenge));
    }
}
