package io.actorboot.internal.io;

import io.actorboot.ActorException;
import io.actorboot.internal.support.Checks;
import io.actorboot.io.Framing;
import io.actorboot.spi.io.Framer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import org.jspecify.annotations.Nullable;

/**
 * A framing whose frames are strings. It decodes the bytes before it splits them, because in some charsets the bytes of
 * a delimiter also occur inside other characters.
 */
public record TextFraming(String delimiter, boolean isLines, Charset charset, int maxSize, boolean breaksLong)
        implements Framing, Framer.Source {

    public TextFraming {
        Checks.within(delimiter.length(), 1, 1_024, "length of the delimiter");
        if (!charset.canEncode() || !charset.newEncoder().canEncode(delimiter)) {
            throw new IllegalArgumentException("the delimiter cannot be written in " + charset);
        }
    }

    /**
     * Splits a line that is too long instead of failing. A progress bar may never end its line, and the program should
     * not be stopped for that.
     */
    static Framing errorLines(Charset charset) {
        return new TextFraming("\n", true, charset, 1 << 16, true);
    }

    @Override
    public Framing withMaxSize(int size) {
        return new TextFraming(delimiter, isLines, charset, ByteFraming.checkedSize(size), breaksLong);
    }

    @Override
    public Framer newFramer() {
        return new TextFramer();
    }

    @Override
    public byte[] wrap(byte[] message) {
        return message;
    }

    private final class TextFramer implements Framer {

        private final CharsetDecoder decoder = charset.newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE);

        /** The first bytes of a character whose remaining bytes have not arrived. */
        private ByteBuffer partial = ByteBuffer.allocate(0);

        private StringBuilder text = new StringBuilder(0);
        private int start;
        private int searched;
        private boolean finished;

        @Override
        public void feed(ByteBuffer bytes) {
            text.delete(0, start);
            searched -= start;
            start = 0;
            ByteBuffer all = partial.hasRemaining()
                    ? ByteBuffer.allocate(partial.remaining() + bytes.remaining())
                            .put(partial)
                            .put(bytes)
                            .flip()
                    : bytes;
            decode(all);
            partial = all.hasRemaining()
                    ? ByteBuffer.allocate(all.remaining()).put(all).flip()
                    : partial;
        }

        private void decode(ByteBuffer bytes) {
            CharBuffer chars = CharBuffer.allocate(bytes.remaining() + 2);
            boolean overflows;
            do {
                overflows = decoder.decode(bytes, chars.clear(), finished).isOverflow();
                text.append(chars.array(), 0, chars.position());
            } while (overflows);
        }

        @Override
        public void finish() {
            finished = true;
            decode(partial);
        }

        @Override
        public @Nullable String next() {
            int found = text.indexOf(delimiter, searched);
            if (breaksLong && (found < 0 ? text.length() : found) - start > maxSize) {
                int end = start + maxSize - (Character.isLowSurrogate(text.charAt(start + maxSize)) ? 1 : 0);
                return take(end, end);
            }
            if (found >= 0) {
                boolean hasReturn = isLines && found > start && text.charAt(found - 1) == '\r';
                return take(hasReturn ? found - 1 : found, found + delimiter.length());
            }
            if (finished && start < text.length()) {
                return take(text.length(), text.length());
            }
            searched = Math.max(start, text.length() - delimiter.length() + 1);
            check(searched - start - (isLines ? 1 : 0));
            return null;
        }

        private String take(int end, int next) {
            check(end - start);
            String frame = text.substring(start, end);
            start = next;
            if (start == text.length()) {
                text = new StringBuilder(0);
                start = 0;
            }
            searched = start;
            return frame;
        }

        private void check(int length) {
            if (length > maxSize) {
                throw new ActorException(
                        "a frame is over the limit of " + maxSize + " characters. Raise it with Framing.withMaxSize");
            }
        }
    }
}
