package io.actorboot.net.internal.wire;

import io.actorboot.ActorNode;
import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.net.internal.codec.Definition;
import io.actorboot.net.internal.codec.Types;
import io.actorboot.net.internal.codec.ValueReader;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns one link's frames into packets. A body that cannot be read refuses only its packet; anything else that is wrong
 * throws {@link Malformed}. For the link's own tasks.
 */
public final class Inbox {

    private static final int MAX_DEFINITION_BYTES = 4 << 20;
    private static final int MAX_DECODED = 1_024;

    private final Peer peer;
    private final TimeSource time;
    private final int maxMessageSize;
    private final ValueReader values;
    private final Addresses.In addresses;
    private final @Nullable Partial[] partials = new Partial[Fragments.STREAMS];
    private final AtomicLong packets = new AtomicLong();
    private long definitionBytes;

    /** Decoding is slower than most handlers. Given one packet at a time, a process would be woken for each. */
    private final List<Packet> decoded = new ArrayList<>();

    public Inbox(ActorNode node, Types types, Peer peer, int maxMessageSize) {
        this.peer = peer;
        this.time = NodeSpi.of(node).time();
        this.maxMessageSize = maxMessageSize;
        this.values = new ValueReader(types, peer);
        this.addresses = new Addresses.In(node);
    }

    /** Any thread. */
    public long packets() {
        return packets.getAcquire();
    }

    public void frame(int type, Cursor content) {
        if (type == Frames.TYPE) {
            definitionBytes += content.remaining();
            if (definitionBytes > MAX_DEFINITION_BYTES) {
                throw new Malformed(
                        "its definitions of types are over the limit of " + MAX_DEFINITION_BYTES + " bytes");
            }
            values.define(Definition.read(content));
        } else if (type == Frames.FRAGMENT) {
            fragment(content);
        } else {
            packet(type, content);
        }
    }

    private void packet(int type, Cursor content) {
        Function<@Nullable Object, Packet> header = Headers.read(type, content, addresses, time);
        Class<?> declared = Headers.bodyOf(type);
        boolean isCompressed =
                declared != null && content.remaining() > 0 && content.array()[content.position()] != Compressor.PLAIN;
        Object body;
        try {
            body = declared == null ? null : values.decode(Compressor.expand(content, maxMessageSize), declared);
        } catch (BadMessageException e) {
            refuse(header.apply(null), e);
            return;
        }
        decoded.add(header.apply(body));
        if (isCompressed || decoded.size() == MAX_DECODED) { // so what waits here is bounded by one read
            deliver();
        }
    }

    /** Gives the peer what has been decoded. */
    public void deliver() {
        for (int i = 0; i < decoded.size(); i++) {
            try {
                peer.receive(decoded.get(i));
            } catch (RuntimeException e) {
                peer.log().error("A packet from {} could not be delivered", peer.name(), e);
                peer.unreadable(decoded.get(i), "delivering it threw " + Texts.safe(e.toString()));
            }
        }
        packets.setRelease(packets.getPlain() + decoded.size());
        decoded.clear();
    }

    private void refuse(Packet header, BadMessageException why) {
        deliver();
        peer.unreadable(header, String.valueOf(why.getMessage()));
        packets.setRelease(packets.getPlain() + 1);
    }

    private void fragment(Cursor content) {
        int stream = content.count(Fragments.STREAMS - 1, "a fragment's stream");
        int total = content.count(Integer.MAX_VALUE, "a packet's size");
        Partial partial = partials[stream];
        if ((total > 0) != (partial == null)) {
            throw new Malformed("its fragments are out of order");
        }
        int length = content.remaining();
        partial = partial != null ? partial : begin(total, content);
        partial.missing -= length;
        if (partial.missing < 0) {
            throw new Malformed("a packet is longer than it has said");
        }
        partials[stream] = partial.missing == 0 ? null : partial;
        Bytes bytes = partial.bytes;
        if (bytes != null) {
            bytes.raw(content.array(), content.position(), length);
            if (partial.missing == 0) {
                packet(bytes.array()[0] & 0xFF, new Cursor(bytes.array(), 1, bytes.size() - 1));
            }
        }
    }

    /** One that is too large is refused by its header, and the rest of it is passed over. */
    private Partial begin(int total, Cursor first) {
        if (total <= maxMessageSize + Frames.PIECE) {
            return new Partial(total, new Bytes(first.remaining()));
        }
        Packet header = Headers.read(first.u8(), first, addresses, time).apply(null);
        refuse(header, Compressor.tooLarge(total, maxMessageSize));
        return new Partial(total, null);
    }

    private static final class Partial {

        /** It grows with what comes, not with what is announced. */
        final @Nullable Bytes bytes;

        int missing;

        Partial(int missing, @Nullable Bytes bytes) {
            this.missing = missing;
            this.bytes = bytes;
        }
    }
}
