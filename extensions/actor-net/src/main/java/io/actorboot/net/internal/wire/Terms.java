package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import java.util.List;

/**
 * What each side says of itself, under its proof.
 *
 * @param epoch counts the connections of that incarnation
 * @param joins the other side's epoch, for a link that joins a connection; 0 for the first link
 * @param link the number of this link in the pool
 * @param links how many links the side wants; the pool has the larger number
 * @param flags what it accepts from the other
 */
public record Terms(
        long incarnation,
        long epoch,
        long joins,
        int link,
        int links,
        int maxMessageSize,
        int heartbeatMillis,
        Flags flags) {

    private static final int MAX_LINKS = 16;

    /** By their bits, from the lowest. */
    private static final List<Flag> FLAGS = List.of(
            Flag.SPAWN, Flag.APPLICATION_START, Flag.MANAGEMENT, Flag.INSPECTION, Flag.RELAY, Flag.CONFIRMED_DELIVERY);

    byte[] encode() {
        long bits = 0;
        for (int bit = 0; bit < FLAGS.size(); bit++) {
            bits |= flags.has(FLAGS.get(bit)) ? 1L << bit : 0;
        }
        return new Bytes(48)
                .varint(incarnation)
                .varint(epoch)
                .varint(joins)
                .varint(link)
                .varint(links)
                .varint(maxMessageSize)
                .varint(heartbeatMillis)
                .varint(bits)
                .toArray();
    }

    /** What follows is for later versions, as are further flags. */
    static Terms decode(byte[] bytes) {
        Cursor in = new Cursor(bytes);
        long incarnation = in.varint();
        long epoch = in.varint();
        long joins = in.varint();
        int link = in.count(MAX_LINKS - 1, "a link's number");
        int links = Math.max(1, in.count(MAX_LINKS, "the number of links"));
        int maxMessageSize = Math.max(1 << 16, in.count(1 << 30, "the size of the largest message"));
        int heartbeatMillis = Math.max(10, in.count(Integer.MAX_VALUE, "the heartbeat"));
        long bits = in.varint();
        Flags flags = Flags.defaults();
        for (int bit = 0; bit < FLAGS.size(); bit++) {
            flags = flags.with(FLAGS.get(bit), (bits >>> bit & 1) != 0);
        }
        return new Terms(incarnation, epoch, joins, link, links, maxMessageSize, heartbeatMillis, flags);
    }
}
