package io.actorboot.spi.io;

import io.actorboot.ActorException;
import io.actorboot.io.Framing;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Splits one stream into frames, each a {@code String} or a {@code byte[]}. Use it from one thread at a time. */
public interface Framer {

    /** Copies the next bytes of the stream. */
    void feed(ByteBuffer bytes);

    /** Marks the end of the stream. */
    void finish();

    /**
     * Returns the next frame, or null if no complete frame is buffered.
     *
     * @throws ActorException if the frame is too large, malformed or truncated. The framer cannot be used after that
     */
    @Nullable
    Object next();

    /** Returns an upper bound on the memory that the buffered bytes take, including spare capacity. */
    long heldBytes();

    /** The interface that every {@link Framing} implements for the runtime. */
    interface Source {

        /** The default of {@link Framing#withMaxSize}. */
        int MAX_SIZE = 16 << 20;

        /** Returns the runtime's view of a framing. */
        static Source of(Framing framing) {
            return (Source) framing;
        }

        /** Returns a framer for a new stream. */
        Framer newFramer();

        /** Returns the charset in which text is written. */
        Charset charset();

        /**
         * Returns the bytes to write for a message, with the length prefix if the framing has a prefix.
         *
         * @throws ActorException if the message is too long for the prefix
         */
        byte[] wrap(byte[] message);
    }
}
