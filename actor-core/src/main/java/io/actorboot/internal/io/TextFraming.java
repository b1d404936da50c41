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
import java.util.ArrayList;
import java.util.List;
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

    /**
     * A long frame is collected in pieces, and joined at its end. One growing buffer would need up to three times the
     * frame's size.
     */
    private final class TextFramer implements Framer {

        private static final int PIECE_LENGTH = 1 << 16;

        /** A buffer of up to this many characters is not worth a copy to make it smaller. */
        private static final int SMALL_BUFFER = 256;

        private final CharsetDecoder decoder = charset.newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE);

        /** The first bytes of a character whose remaining bytes have not arrived. */
        private ByteBuffer partial = ByteBuffer.allocate(0);

        /** The beginning of the current frame, which continues in {@code text}. */
        private @Nullable List<String> pieces;

        private int piecesLength;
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
            if (!breaksLong && searched - start > PIECE_LENGTH) {
                setPieceAside(searched - 1); // the last character stays, because it may be the CR of a CRLF
            }
            return null;
        }

        private void setPieceAside(int end) {
            pieces = pieces == null ? new ArrayList<>() : pieces;
            pieces.add(text.substring(start, end));
            piecesLength += end - start;
            dropBefore(end);
        }

        private String take(int end, int next) {
            check(end - start);
            String frame = text.substring(start, end);
            if (pieces != null) {
                pieces.add(frame);
                frame = String.join("", pieces);
                pieces = null;
                piecesLength = 0;
            }
            dropBefore(next);
            return frame;
        }

        private void dropBefore(int next) {
            int left = text.length() - next;
            start = next;
            if (left == 0 || (text.capacity() > SMALL_BUFFER && left < text.capacity() / 4)) {
                text = new StringBuilder(left).append(text, next, text.length());
                start = 0;
            }
            searched = start;
        }

        @Override
        public long heldBytes() {
            return Character.BYTES * ((long) piecesLength + text.capacity());
        }

        private void check(int length) {
            if ((long) piecesLength + length > maxSize) {
                throw new ActorException(
                        "a frame is over the limit of " + maxSize + " characters. Raise it with Framing.withMaxSize");
            }
        }
    }
}
