package io.actorboot.net.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.Delivery;
import io.actorboot.RemoteMessage;
import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.codec.TypeRegistry;
import io.actorboot.net.spi.Pipe;
import io.actorboot.net.spi.ReassemblyBudget;
import io.actorboot.remote.Flags;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.transport.ForeignPeer;
import io.actorboot.spi.transport.HandleToken;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import io.actorboot.testing.ManualTime;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.helpers.NOPLogger;

/**
 * Runs the decoders without a socket, for the property tests and the fuzzer. Each method fails if a decoder breaks the
 * rule that the method's comment states.
 */
public final class DecoderHarness {

    static final int LIMIT = 16 << 20;

    /** The node is used only to create refs. With a simulated clock it has no thread that could keep a fuzzer alive. */
    static final ActorNode NODE = newNode();

    static final TypeRegistry TYPES = new TypeRegistry(NODE, Set::of, null);

    static {
        TYPES.register(Order.class);
    }

    private DecoderHarness() {}

    private static ActorNode newNode() {
        ActorNode.Builder builder = ActorNode.builder("b@host");
        BuilderSpi.of(builder).timeSource(new ManualTime());
        ActorNode node = builder.start();
        node.close();
        return node;
    }

    @RemoteMessage("shop.Order")
    record Order(long id, String item, List<Object> extras, Optional<Instant> due, Delivery delivery) {}

    /** Without the cookie nobody is admitted or welcomed, and no more than 4 KB are read. */
    public static void handshake(byte[] input) {
        withinMemory(input, () -> shakeHands(input));
    }

    private static void shakeHands(byte[] input) {
        Tape accepting = new Tape();
        new AcceptingHandshake(accepting, "cookie", "b@host", new AcceptingHandshake.Callback() {
                    @Override
                    public HandshakeRefusal admit(
                            String peerName,
                            LinkParameters theirs,
                            FrameChannel wire,
                            Consumer<LinkParameters> welcome) {
                        throw new AssertionError("admitted");
                    }

                    @Override
                    public void failed(String who, String reason, boolean harmless) {
                        assertThat(who + reason).doesNotContain("\n", "\r").hasSizeLessThan(1_000);
                    }
                })
                .start(new ManualTime());
        Tape dialling = new Tape();
        new DiallingHandshake(dialling, "cookie", "a@host", "b@host", new DiallingHandshake.Callback() {
                    @Override
                    public LinkParameters commit() {
                        return new LinkParameters(1, 1, 0, 0, 1, LIMIT, 5_000, Flags.defaults(), 1);
                    }

                    @Override
                    public void welcomed(LinkParameters theirs, FrameChannel wire) {
                        throw new AssertionError("welcomed");
                    }

                    @Override
                    public void failed(String reason, HandshakeRefusal refusal) {}
                })
                .start(new ManualTime());

        for (Tape tape : List.of(accepting, dialling)) {
            tape.listener.received(ByteBuffer.wrap(input));
            assertThat(tape.closed || input.length < 4_096).isTrue();
        }
    }

    /** Whatever a proven peer sends is a packet, a refused packet or the end of the link, and never an exception. */
    public static Collector frames(byte[] input) {
        Collector collector = new Collector();
        wireTo(collector).received(ByteBuffer.wrap(input));

        withinMemory(input, () -> wireTo(new Collector()).received(ByteBuffer.wrap(input)));
        assertThat(collector.problems)
                .allSatisfy(problem -> assertThat(problem).doesNotContain("\n").hasSizeLessThan(3_000));
        return collector;
    }

    static FrameChannel wireTo(Collector collector) {
        PacketDecoder inbox = new PacketDecoder(
                NODE,
                TYPES,
                collector,
                LIMIT,
                new ReassemblyBudget(1 << 30, NodeSpi.of(NODE).time()).open(new Tape()));
        FrameChannel.Receiver link = new FrameChannel.Receiver() {
            @Override
            public void onFrame(int type, ByteReader content) {
                inbox.decodeFrame(type, content);
            }

            @Override
            public void onReadComplete() {
                inbox.deliver();
            }

            @Override
            public void onClosed(String reason) {
                collector.closedBecause = reason;
            }
        };
        FrameChannel wire = new FrameChannel(new Tape(), link);
        wire.handOverTo(link);
        return wire;
    }

    /**
     * Allocation must depend on the bytes received, not on the sizes they announce. A rejection also allocates a parser
     * and a stack trace.
     */
    private static void withinMemory(byte[] input, Runnable decode) {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        decode.run(); // warms up, so that class loading is not counted
        long before = threads.getCurrentThreadAllocatedBytes();
        decode.run();
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan((1L << 20) + 4_000L * input.length);
    }

    static byte[] drain(OutboundQueue outbox) {
        ByteWriter all = new ByteWriter(1_024);
        for (FrameBatch batch = outbox.take(null); batch != null; batch = outbox.take(batch)) {
            all.raw(batch.bytes.toArray());
        }
        return all.toArray();
    }

    static OutboundQueue newOutbox() {
        return new OutboundQueue(TYPES, new Collector(), NodeSpi.of(NODE).time(), () -> {}, (packet, size) -> true);
    }

    static final class Collector implements Peer {

        final List<Packet> packets = new ArrayList<>();
        final List<String> problems = new ArrayList<>();
        String closedBecause;

        @Override
        public String name() {
            return "a@host";
        }

        @Override
        public Logger log() {
            return NOPLogger.NOP_LOGGER;
        }

        @Override
        public boolean connected() {
            return true;
        }

        @Override
        public void receive(Packet packet) {
            packets.add(packet);
        }

        @Override
        public void unreadable(Packet packet, String problem) {
            problems.add(problem);
        }

        @Override
        public void lost(String reason, boolean orderly) {}

        @Override
        public HandleToken export(Object handle) {
            throw new UnsupportedOperationException();
        }

        @Override
        public ForeignPeer foreign() {
            throw new AssertionError("the native stack has no use for it");
        }

        @Override
        public Object restore(HandleToken ticket) {
            return ticket;
        }
    }

    /** A pipe that runs its tasks at once, and forgets what is written. */
    private static final class Tape implements Pipe {

        Listener listener;
        boolean closed;

        @Override
        public void execute(Runnable task) {
            task.run();
        }

        @Override
        public void start(Listener reader) {
            listener = reader;
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {}

        @Override
        public void flush() {}

        @Override
        public boolean isWritable() {
            return true;
        }

        @Override
        public void close() {
            closed = true;
        }

        @Override
        public byte[] certificate() {
            return new byte[0];
        }

        @Override
        public String address() {
            return "nowhere";
        }
    }
}
