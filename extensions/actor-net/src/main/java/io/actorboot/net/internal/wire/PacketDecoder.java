package io.actorboot.net.internal.wire;

import io.actorboot.ActorNode;
import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.internal.codec.TypeDefinition;
import io.actorboot.net.internal.codec.TypeRegistry;
import io.actorboot.net.internal.codec.ValueReader;
import io.actorboot.net.spi.ReassemblyBudget;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decodes the incoming frames of one link into packets, reassembles fragments, and delivers the packets to the peer.
 *
 * <p>If a body cannot be decoded, only that packet is rejected. Any other bad input throws
 * {@link ProtocolViolationException}. Use this class only in the tasks of the link's pipe.
 */
public final class PacketDecoder {

    private static final int MAX_DEFINITION_BYTES = 4 << 20;
    /** A decoded definition takes about this many times the memory of its bytes. */
    private static final int DEFINITION_EXPANSION = 8;

    private static final int MAX_DECODED = 1_024;

    private final Peer peer;
    private final TimeSource time;
    private final int maxMessageSize;
    private final ReassemblyBudget.Reader reassembly;
    private final ValueReader values;
    private final AddressCodec.ReadCache addresses;
    private final @Nullable PartialPacket[] partialPackets = new PartialPacket[FragmentQueue.MAX_STREAMS];
    private final AtomicLong packetCount = new AtomicLong();
    private long definitionBytes;

    /**
     * Packets are delivered in batches. Decoding is slower than most handlers, so a process that received one packet at
     * a time would be woken for every packet.
     */
    private final List<Packet> decoded = new ArrayList<>();

    public PacketDecoder(
            ActorNode node, TypeRegistry types, Peer peer, int maxMessageSize, ReassemblyBudget.Reader reassembly) {
        this.reassembly = reassembly;
        this.peer = peer;
        this.time = NodeSpi.of(node).time();
        this.maxMessageSize = maxMessageSize;
        this.values = new ValueReader(types, peer);
        this.addresses = new AddressCodec.ReadCache(node);
    }

    /** May be called from any thread. */
    public long packetCount() {
        return packetCount.getAcquire();
    }

    public void decodeFrame(int type, ByteReader content) {
        if (type == Frames.TYPE) {
            definitionBytes += content.remaining();
            if (definitionBytes > MAX_DEFINITION_BYTES) {
                throw new ProtocolViolationException(
                        "its definitions of types are over the limit of " + MAX_DEFINITION_BYTES + " bytes");
            }
            if (!reassembly.addOverhead((long) DEFINITION_EXPANSION * content.remaining())) {
                throw new ProtocolViolationException("this node has no room for more of its definitions of types");
            }
            values.define(TypeDefinition.read(content));
        } else if (type == Frames.FRAGMENT) {
            decodeFragment(content);
        } else {
            decodePacket(type, content);
        }
    }

    private void decodePacket(int type, ByteReader content) {
        Function<@Nullable Object, Packet> header = PacketHeaders.read(type, content, addresses, time);
        Class<?> declared = PacketHeaders.bodyTypeOf(type);
        boolean isCompressed =
                declared != null && content.remaining() > 0 && content.array()[content.position()] != Compressor.PLAIN;
        Object body;
        try {
            body = declared == null ? null : values.decode(Compressor.decompress(content, maxMessageSize), declared);
        } catch (BadMessageException e) {
            reject(header.apply(null), e);
            return;
        }
        decoded.add(header.apply(body));
        // Delivering early keeps the memory of undelivered packets proportional to the size of one read.
        if (isCompressed || decoded.size() == MAX_DECODED) {
            deliver();
        }
    }

    /** Delivers the decoded packets to the peer. */
    public void deliver() {
        for (int i = 0; i < decoded.size(); i++) {
            try {
                peer.receive(decoded.get(i));
            } catch (RuntimeException e) {
                peer.log().error("A packet from {} could not be delivered", peer.name(), e);
                peer.unreadable(decoded.get(i), "delivering it threw " + SafeText.sanitize(e.toString()));
            }
        }
        packetCount.setRelease(packetCount.getPlain() + decoded.size());
        decoded.clear();
    }

    private void reject(Packet header, BadMessageException failure) {
        deliver();
        peer.unreadable(header, String.valueOf(failure.getMessage()));
        packetCount.setRelease(packetCount.getPlain() + 1);
    }

    private void decodeFragment(ByteReader content) {
        int stream = content.count(FragmentQueue.MAX_STREAMS - 1, "a fragment's stream");
        int total = content.count(Integer.MAX_VALUE, "a packet's size");
        PartialPacket partial = partialPackets[stream];
        if ((total > 0) != (partial == null)) {
            throw new ProtocolViolationException("its fragments are out of order");
        }
        int length = content.remaining();
        int missing = (partial == null ? total : partial.missing) - length;
        if (missing < 0) {
            throw new ProtocolViolationException("a packet is longer than it has said");
        }
        if (partial == null && missing == 0) {
            decodePacket(content.u8(), content);
        } else if (partial == null) {
            partialPackets[stream] = beginPacket(total, content);
        } else {
            partial.missing = missing;
            partialPackets[stream] = missing == 0 ? null : partial;
            continuePacket(partial, content);
        }
    }

    /**
     * Starts to reassemble a packet. If the packet is too large, it is rejected using its header, and its remaining
     * fragments are skipped.
     */
    private PartialPacket beginPacket(int total, ByteReader first) {
        int missing = total - first.remaining();
        if (total <= maxMessageSize + Frames.FRAGMENT_SIZE) {
            return new PartialPacket(missing, first.raw(first.remaining()), reassembly.begin(missing));
        }
        reject(headerOf(first), Compressor.tooLarge(total, maxMessageSize));
        return new PartialPacket(missing, new byte[0], null);
    }

    private void continuePacket(PartialPacket partial, ByteReader fragment) {
        ReassemblyBudget.PartialMessage rest = partial.rest;
        if (rest == null) {
            return;
        }
        rest.add(ByteBuffer.wrap(fragment.array(), fragment.position(), fragment.remaining()));
        if (partial.missing > 0) {
            return;
        }
        byte[] whole = rest.finish(partial.head);
        if (whole == null) {
            reject(headerOf(new ByteReader(partial.head)), new BadMessageException(rest.whyDropped() + "."));
        } else {
            ByteReader packet = new ByteReader(whole);
            decodePacket(packet.u8(), packet);
        }
    }

    private Packet headerOf(ByteReader firstFragment) {
        return PacketHeaders.read(firstFragment.u8(), firstFragment, addresses, time)
                .apply(null);
    }

    private static final class PartialPacket {

        /** The first fragment, which has the packet's header. */
        final byte[] head;

        /** Null for a packet that is being skipped. */
        final ReassemblyBudget.@Nullable PartialMessage rest;

        int missing;

        PartialPacket(int missing, byte[] head, ReassemblyBudget.@Nullable PartialMessage rest) {
            this.missing = missing;
            this.head = head;
            this.rest = rest;
        }
    }
}
