package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.codec.ValueWriter;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import java.util.List;

/**
 * What each side declares about itself in the handshake. The sender's proof covers these values. The wire
 * format calls them the terms.
 *
 * @param epoch numbers the connections of the sender's incarnation
 * @param joinedEpoch the other side's epoch if this link joins an existing connection, or 0 for the first link
 * @param linkIndex the index of this link in the pool
 * @param linkCount how many links the sender wants; the pool uses the larger of the two sides' numbers
 * @param flags what the sender accepts from the other side
 * @param revision how many additions to the format the sender can read; see {@link ValueWriter#REVISION}
 */
public record LinkParameters(
        long incarnation,
        long epoch,
        long joinedEpoch,
        int linkIndex,
        int linkCount,
        int maxMessageSize,
        int heartbeatMillis,
        Flags flags,
        long revision) {

    private static final int MAX_LINKS = 16;

    /** The index of a flag in this list is its bit on the wire. */
    private static final List<Flag> FLAGS = List.of(
            Flag.SPAWN, Flag.APPLICATION_START, Flag.MANAGEMENT, Flag.INSPECTION, Flag.RELAY, Flag.CONFIRMED_DELIVERY);

    byte[] encode() {
        long bits = 0;
        for (int bit = 0; bit < FLAGS.size(); bit++) {
            bits |= flags.has(FLAGS.get(bit)) ? 1L << bit : 0;
        }
        return new ByteWriter(48)
                .varint(incarnation)
                .varint(epoch)
                .varint(joinedEpoch)
                .varint(linkIndex)
                .varint(linkCount)
                .varint(maxMessageSize)
                .varint(heartbeatMillis)
                .varint(bits)
                .varint(revision)
                .toArray();
    }

    /** Ignores trailing bytes and unknown flag bits, which are reserved for later versions. */
    static LinkParameters decode(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        long incarnation = in.varint();
        long epoch = in.varint();
        long joinedEpoch = in.varint();
        int linkIndex = in.count(MAX_LINKS - 1, "a link's number");
        int linkCount = Math.max(1, in.count(MAX_LINKS, "the number of links"));
        int maxMessageSize = Math.max(1 << 16, in.count(1 << 30, "the size of the largest message"));
        int heartbeatMillis = Math.max(10, in.count(Integer.MAX_VALUE, "the heartbeat"));
        long bits = in.varint();
        long revision = in.remaining() > 0 ? in.varint() : 0;
        Flags flags = Flags.defaults();
        for (int bit = 0; bit < FLAGS.size(); bit++) {
            flags = flags.with(FLAGS.get(bit), (bits >>> bit & 1) != 0);
        }
        return new LinkParameters(
                incarnation,
                epoch,
                joinedEpoch,
                linkIndex,
                linkCount,
                maxMessageSize,
                heartbeatMillis,
                flags,
                revision);
    }
}
