package io.actorboot.erlang.internal.stack;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.internal.term.BadTerm;
import io.actorboot.erlang.internal.term.Encoded;
import io.actorboot.erlang.internal.term.Reference;
import io.actorboot.erlang.internal.wire.Capabilities;
import io.actorboot.erlang.internal.wire.FrameReader;
import io.actorboot.erlang.internal.wire.FrameWriter;
import io.actorboot.net.spi.Pipe;
import io.actorboot.spi.transport.Peer;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A connection once its handshake is over: the socket, the ticks that show it to be alive, and its books. */
final class Line implements Pipe.Listener, FrameReader.Listener {

    private static final byte[] NO_PAYLOAD = {};
    private static final int TICKS = 4;

    /** A tick is answered, so that a shorter tick time there does no harm; but not the answer to one. */
    private static final Duration ECHO = Duration.ofMillis(100);

    final ErlangStack stack;
    final Peer peer;
    final Capabilities theirs;
    final String address;
    final boolean dialled;
    final boolean tls;
    final long since;
    final Watches watches;
    final Links links;
    final Served served;
    final Questions questions;
    final AtomicLong messagesIn = new AtomicLong();
    final AtomicLong bytesIn = new AtomicLong();
    final AtomicLong bytesOut = new AtomicLong();

    private final ErlangConnection connection;
    private final Pipe pipe;
    private final FrameReader reader;
    private final FrameWriter writer;
    private @Nullable Cancellable timer;
    private long lastTick;
    private long bytesAtLastLook;
    private int silentLooks;
    private long unwritten;
    private boolean hasEnded;

    Line(ErlangConnection connection, Pipe pipe, Capabilities theirs, boolean dialled, boolean tls) {
        this.connection = connection;
        this.stack = connection.stack;
        this.peer = connection.peer;
        this.pipe = pipe;
        this.theirs = theirs;
        this.dialled = dialled;
        this.tls = tls;
        this.address = pipe.address();
        this.since = stack.time.nanoTime();
        this.lastTick = since - ECHO.toNanos();
        this.reader = new FrameReader(stack.codec.maxSize(), this);
        this.writer = new FrameWriter(pipe, this::queued);
        this.watches = new Watches(peer);
        this.links = new Links(this, connection.linkChanges);
        this.served = new Served(this);
        this.questions = new Questions(this);
    }

    private void queued(long change) {
        unwritten += change;
        bytesOut.addAndGet(Math.max(0, -change));
        connection.queued(change);
    }

    void start() {
        if (!hasEnded) {
            timer = stack.after(stack.settings.tickTime.toNanos() / TICKS, this::look);
        }
    }

    private void look() {
        silentLooks = bytesIn.get() == bytesAtLastLook ? silentLooks + 1 : 0;
        bytesAtLastLook = bytesIn.get();
        if (silentLooks >= TICKS) {
            connection.end(
                    "it has been silent for the tick time of " + stack.settings.tickTime.toSeconds() + " s", false);
        }
        tick();
        start();
    }

    @Override
    public void tick() {
        long now = stack.time.nanoTime();
        if (!hasEnded && now - lastTick >= ECHO.toNanos()) {
            lastTick = now;
            writer.tick();
        }
    }

    /** Sends a control message that has no payload. */
    void signal(Object... control) {
        write(Tuple.of(control), NO_PAYLOAD);
    }

    void signalWith(Object payload, Object... control) {
        write(Tuple.of(control), (payload instanceof Encoded encoded ? encoded : stack.codec.wrap(payload)).bytes());
    }

    /** Sends a message to a pid, a name or an alias. */
    void send(Address.Pid from, Object to, Object message) {
        switch (to) {
            case Atom name -> signalWith(message, Control.SEND_TO_NAME, from, Control.UNUSED, name);
            case Reference alias -> signalWith(message, Control.SEND_TO_ALIAS, from, alias);
            default -> signalWith(message, Control.SEND_FROM, from, to);
        }
    }

    private void write(Tuple control, byte[] payload) {
        if (!hasEnded) {
            writer.write(stack.codec.wrap(control).bytes(), payload);
        }
    }

    @Override
    public void received(ByteBuffer bytes) {
        bytesIn.addAndGet(bytes.remaining());
        try {
            if (!hasEnded) {
                reader.read(bytes);
            }
        } catch (BadTerm e) {
            connection.end("it has broken the protocol: " + e.problem(), false);
        }
    }

    @Override
    public void message(ByteBuffer terms, @Nullable String problem) {
        if (!hasEnded) {
            messagesIn.incrementAndGet();
            new Arrival(this, terms, problem).dispatch();
        }
    }

    @Override
    public void writable() {
        if (!hasEnded) {
            writer.drain();
        }
    }

    /** Erlang says no goodbye, so a closed link is how it leaves in order. */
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
        links.loseAll(ExitStatus.of(
                ExitStatus.Kind.NO_CONNECTION,
                "the connection to " + peer.name() + " was lost: " + reason + ".",
                null));
        served.loseAll();
        questions.loseAll();
        if (unwritten > Integer.BYTES) {
            peer.log()
                    .warn(
                            "{} has dropped {} bytes that it had not yet written to {}",
                            stack.self.node(),
                            unwritten,
                            peer.name());
        }
    }
}
