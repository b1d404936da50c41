package io.actorboot.erlang.internal.stack;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.internal.term.BadTermException;
import io.actorboot.erlang.internal.term.EncodedTerm;
import io.actorboot.erlang.internal.term.ErlangReference;
import io.actorboot.erlang.internal.wire.Capabilities;
import io.actorboot.erlang.internal.wire.FrameReader;
import io.actorboot.erlang.internal.wire.FrameWriter;
import io.actorboot.net.spi.Pipe;
import io.actorboot.net.spi.ReassemblyBudget;
import io.actorboot.spi.transport.Peer;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * An established connection to an Erlang node. The session owns the socket, sends and checks the ticks (Erlang's
 * heartbeats), and holds the links, monitors and calls between the two nodes.
 */
final class ErlangSession implements Pipe.Listener, FrameReader.Listener {

    private static final byte[] NO_PAYLOAD = {};
    private static final int TICKS_PER_TICK_TIME = 4;

    /**
     * The session answers each tick, so that a peer with a shorter tick time stays connected. This interval keeps it
     * from also answering the peer's answer.
     */
    private static final Duration MIN_TICK_INTERVAL = Duration.ofMillis(100);

    final ErlangStack stack;
    final Peer peer;
    final Capabilities peerCapabilities;
    final String address;
    final boolean dialled;
    final boolean tls;
    final long establishedAt;
    final LocalWatches watches;
    final LinkTable links;
    final InboundRequests inbound;
    final OutboundRequests outbound;
    final AtomicLong messagesIn = new AtomicLong();
    final AtomicLong bytesIn = new AtomicLong();
    final AtomicLong bytesOut = new AtomicLong();

    private final ErlangConnection connection;
    private final Pipe pipe;
    private final ReassemblyBudget.Reader reassembly;
    private final FrameReader reader;
    private final FrameWriter writer;
    private @Nullable Cancellable timer;
    private long lastTick;
    private long bytesAtLastCheck;
    private int silentChecks;
    private long unwrittenBytes;
    private boolean hasEnded;

    ErlangSession(ErlangConnection connection, Pipe pipe, Capabilities peerCapabilities, boolean dialled, boolean tls) {
        this.connection = connection;
        this.stack = connection.stack;
        this.peer = connection.peer;
        this.pipe = pipe;
        this.peerCapabilities = peerCapabilities;
        this.dialled = dialled;
        this.tls = tls;
        this.address = pipe.address();
        this.establishedAt = stack.time.nanoTime();
        this.lastTick = establishedAt - MIN_TICK_INTERVAL.toNanos();
        this.reassembly = stack.reassemblyBudget.open(pipe);
        this.reader = new FrameReader(stack.codec.maxSize(), reassembly, this);
        this.writer = new FrameWriter(pipe, this::addQueuedBytes);
        this.watches = new LocalWatches(peer);
        this.links = new LinkTable(this, connection.linkChanges);
        this.inbound = new InboundRequests(this);
        this.outbound = new OutboundRequests(this);
    }

    private void addQueuedBytes(long change) {
        unwrittenBytes += change;
        bytesOut.addAndGet(Math.max(0, -change));
        connection.addQueuedBytes(change);
    }

    void start() {
        if (!hasEnded) {
            timer = stack.schedule(stack.settings.tickTime.toNanos() / TICKS_PER_TICK_TIME, this::checkLiveness);
        }
    }

    private void checkLiveness() {
        start(); // first, so that an error such as a lack of memory does not end the ticks
        silentChecks = bytesIn.get() == bytesAtLastCheck && !reassembly.isPaused() ? silentChecks + 1 : 0;
        bytesAtLastCheck = bytesIn.get();
        if (silentChecks >= TICKS_PER_TICK_TIME) {
            connection.end(
                    "it has been silent for the tick time of " + stack.settings.tickTime.toSeconds() + " s", false);
        }
        tick();
    }

    @Override
    public void tick() {
        long now = stack.time.nanoTime();
        if (!hasEnded && now - lastTick >= MIN_TICK_INTERVAL.toNanos()) {
            lastTick = now;
            writer.tick();
        }
    }

    /** Sends a control message that has no payload. */
    void sendControl(Object... control) {
        write(Tuple.of(control), NO_PAYLOAD);
    }

    void sendControlWithPayload(Object payload, Object... control) {
        write(
                Tuple.of(control),
                (payload instanceof EncodedTerm encoded ? encoded : stack.codec.encodeUnlimited(payload)).bytes());
    }

    /** Sends a message to a pid, a name or an alias. */
    void send(Address.Pid from, Object to, Object message) {
        switch (to) {
            case Atom name -> sendControlWithPayload(message, Control.SEND_TO_NAME, from, Control.UNUSED, name);
            case ErlangReference alias -> sendControlWithPayload(message, Control.SEND_TO_ALIAS, from, alias);
            default -> sendControlWithPayload(message, Control.SEND_FROM, from, to);
        }
    }

    private void write(Tuple control, byte[] payload) {
        if (!hasEnded) {
            writer.write(stack.codec.encodeUnlimited(control).bytes(), payload);
        }
    }

    @Override
    public void received(ByteBuffer bytes) {
        bytesIn.addAndGet(bytes.remaining());
        try {
            if (!hasEnded) {
                reader.read(bytes);
                reassembly.pauseIfNeeded();
            }
        } catch (BadTermException e) {
            connection.end("it has broken the protocol: " + e.problem(), false);
        }
    }

    @Override
    public void message(ByteBuffer terms, @Nullable String problem) {
        if (!hasEnded) {
            messagesIn.incrementAndGet();
            new InboundControlMessage(this, terms, problem).dispatch();
        }
    }

    @Override
    public void writable() {
        if (!hasEnded) {
            writer.drain();
        }
    }

    /** The protocol has no goodbye message, so a socket that the peer has closed counts as an orderly shutdown. */
    @Override
    public void closed(String reason) {
        connection.end(reason, reason.equals(Pipe.CLOSED_BY_PEER));
    }

    void end(String reason) {
        hasEnded = true;
        if (timer != null) {
            timer.cancel();
        }
        pipe.close();
        reassembly.close();
        writer.discard();
        links.connectionLost(ExitStatus.of(
                ExitStatus.Kind.NO_CONNECTION,
                "the connection to " + peer.name() + " was lost: " + reason + ".",
                null));
        inbound.connectionLost();
        outbound.connectionLost();
        if (unwrittenBytes > Integer.BYTES) {
            peer.log()
                    .warn(
                            "{} has dropped {} bytes that it had not yet written to {}",
                            stack.self.node(),
                            unwrittenBytes,
                            peer.name());
        }
    }
}
