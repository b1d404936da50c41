package io.actorboot.spring.internal.web;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/** Decodes text and rejects malformed bytes, without the buffer of twice their size that a decoder would fill. */
final class StrictText {

    private StrictText() {}

    static String decode(byte[] bytes, Charset charset) throws CharacterCodingException {
        String text = new String(bytes, charset);
        // Malformed bytes have become this character, but the client may also have sent the character itself.
        if (text.indexOf('\uFFFD') >= 0) {
            CharsetDecoder decoder = charset.newDecoder();
            ByteBuffer in = ByteBuffer.wrap(bytes);
            CharBuffer scratch = CharBuffer.allocate(1_024);
            CoderResult result;
            do {
                result = decoder.decode(in, scratch.clear(), true);
            } while (result.isOverflow());
            if (result.isError()) {
                result.throwException();
            }
        }
        return text;
    }
}
