package io.actorboot.spi.io;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Nanos;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.Framing;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The settings that all kinds of connection have.
 *
 * @param framing how bytes are split into messages, and how messages are written
 * @param target the receiver of the messages, or null for the connection's owner
 * @param tag see {@link ConnectionInfo#tag()}
 * @param writeBuffer how many bytes may wait to be written
 * @param keepAlive the keep-alive bytes to write when the connection is idle, or null for none
 */
public record StreamOptions(
        Framing framing,
        @Nullable ActorRef target,
        @Nullable String tag,
        int writeBuffer,
        @Nullable KeepAlive keepAlive) {

    /** Returns the defaults. */
    public static StreamOptions of(Framing framing) {
        return new StreamOptions(framing, null, null, 16 << 20, null);
    }

    /** Sets the framing. */
    public StreamOptions withFraming(Framing other) {
        return new StreamOptions(requireNonNull(other, "framing"), target, tag, writeBuffer, keepAlive);
    }

    /** Sets the target. */
    public StreamOptions withTarget(ActorRef other) {
        return new StreamOptions(framing, requireNonNull(other, "target"), tag, writeBuffer, keepAlive);
    }

    /** Sets the tag. */
    public StreamOptions withTag(String other) {
        return new StreamOptions(framing, target, requireNonNull(other, "tag"), writeBuffer, keepAlive);
    }

    /** Sets the write buffer. */
    public StreamOptions withWriteBuffer(int bytes) {
        Checks.positive(bytes, "write buffer");
        return new StreamOptions(framing, target, tag, bytes, keepAlive);
    }

    /** Sets the keep-alive bytes, and the idle time after which they are written. */
    public StreamOptions withKeepAliveBytes(byte[] bytes, Duration quiet) {
        KeepAlive other = new KeepAlive(bytes.clone(), Nanos.of(Checks.positive(quiet, "quiet time")));
        return new StreamOptions(framing, target, tag, writeBuffer, other);
    }

    /** Keep-alive bytes, and the time without a write after which they are due. */
    @SuppressWarnings("ArrayRecordComponent") // it is never compared
    public record KeepAlive(byte[] bytes, long quietNanos) {}
}
