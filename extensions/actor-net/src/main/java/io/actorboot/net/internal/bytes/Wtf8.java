package io.actorboot.net.internal.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;

/**
 * WTF-8, which is UTF-8 that can also hold an unpaired surrogate, as the three bytes that its number would take. Java's
 * own encoder writes a question mark for it, so two different keys would arrive as one.
 */
public final class Wtf8 {

    private Wtf8() {}

    public static byte[] encode(String text) {
        if (SafeText.isWellFormed(text)) {
            return text.getBytes(UTF_8);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        text.codePoints().forEach(point -> {
            if (Character.getType(point) == Character.SURROGATE) {
                bytes.write(0xED);
                bytes.write(0x80 | (point >> 6 & 0x3F));
                bytes.write(0x80 | (point & 0x3F));
            } else {
                bytes.writeBytes(Character.toString(point).getBytes(UTF_8));
            }
        });
        return bytes.toByteArray();
    }

    public static String decode(byte[] bytes, int offset, int length) {
        String plain = new String(bytes, offset, length, UTF_8);
        if (plain.indexOf('\uFFFD') < 0) {
            return plain;
        }
        StringBuilder text = new StringBuilder(length);
        int from = offset;
        int end = offset + length;
        for (int at = offset; at + 2 < end; at++) {
            if (bytes[at] == (byte) 0xED && (bytes[at + 1] & 0xE0) == 0xA0 && (bytes[at + 2] & 0xC0) == 0x80) {
                text.append(new String(bytes, from, at - from, UTF_8))
                        .append((char) (0xD000 | (bytes[at + 1] & 0x3F) << 6 | (bytes[at + 2] & 0x3F)));
                from = at + 3;
            }
        }
        return text.append(new String(bytes, from, end - from, UTF_8)).toString();
    }
}
