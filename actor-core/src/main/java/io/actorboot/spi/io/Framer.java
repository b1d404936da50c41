package io.actorboot.spi.io;

import io.actorboot.ActorException;
import io.actorboot.io.Framing;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Cuts one stream into frames, each a {@code String} or a {@code byte[]}. For one thread at a time. */
public interface Framer {

    /** Copies the next bytes of the stream. */
    void feed(ByteBuffer bytes);

    /** Notes that no more will come. */
    void finish();

    /**
     * Returns the next frame, or null if there is none yet or any more.
     *
     * @throws ActorException if it is too large, malformed or cut short. The framer is then of no more use
     */
    @Nullable
    Object next();

    /** The inside of a {@link Framing}. */
    interface Source {

        /** The default of {@link Framing#withMaxSize}. */
        int MAX_SIZE = 16 << 20;

        /** Returns this side of a framing. */
        static Source of(Framing framing) {
            return (Source) framing;
        }

        /** Returns a framer for a new stream. */
        Framer newFramer();

        /** Returns the charset in which text is written. */
        Charset charset();

        /**
         * Returns what is to be written for a message.
         *
         * @throws ActorException if it is too long for its prefix
         */
        byte[] wrap(byte[] message);
    }
}
