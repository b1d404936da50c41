package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.wire.Outbox;
import io.actorboot.net.internal.wire.Terms;
import io.actorboot.net.internal.wire.Wire;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.transport.PeerSnapshot;
import io.actorboot.spi.transport.Stack;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The links of a connection, once the two nodes have agreed on its terms. Safe on any thread. */
final class LinkPool {

    final Terms theirs;
    final Flags accepted;

    private final NativeConnection connection;
    private final Outbox[] outboxes;
    private final AtomicReferenceArray<@Nullable Link> links;
    private final AtomicInteger goodbyes = new AtomicInteger();
    private final AtomicBoolean turn = new AtomicBoolean();
    private final boolean dialled;
    private final boolean tls;
    private final String address;
    private final long since;
    private volatile boolean started;

    /** In a task of the first link's pipe. */
    LinkPool(
            NativeConnection connection, Outbox[] outboxes, Terms theirs, Flags accepted, boolean dialled, Wire first) {
        this.connection = connection;
        this.outboxes = outboxes;
        this.theirs = theirs;
        this.accepted = accepted;
        this.dialled = dialled;
        this.links = new AtomicReferenceArray<>(Math.max(outboxes.length, theirs.links()));
        this.tls = first.pipe.certificate().length > 0;
        this.address = first.pipe.address();
        this.since = connection.stack.time.nanoTime();
        attach(0, first);
    }

    int size() {
        return links.length();
    }

    /** In a task of the wire's pipe, with the connection's lock. Returns false if there is no such place. */
    boolean attach(int index, Wire wire) {
        if (index >= size() || links.get(index) != null) {
            return false;
        }
        Link link = new Link(connection, this, wire, index < outboxes.length ? outboxes[index] : null);
        links.set(index, link);
        wire.handTo(link);
        return true;
    }

    private Stream<Link> all() {
        return IntStream.range(0, size()).mapToObj(links::get).filter(Objects::nonNull);
    }

    boolean isComplete() {
        return all().count() == size();
    }

    boolean hasStarted() {
        return started;
    }

    void start() {
        started = true;
        all().forEach(Link::start);
    }

    void wake(int index) {
        Link link = links.get(index);
        if (link != null) {
            link.wake();
        }
    }

    /** Something has come. */
    void giveTurn() {
        turn.setRelease(true);
    }

    /** Returns whether something has come since the last time. */
    boolean takeTurn() {
        return turn.getAndSet(false);
    }

    /** Often enough for whichever side is less patient. */
    Duration beatPeriod() {
        return Duration.ofMillis(
                Math.min(connection.stack.host.spec().heartbeat().toMillis(), theirs.heartbeatMillis()));
    }

    /** Returns false if a link has been silent too long. It counts beats, not time, so a pause of this JVM is one. */
    boolean beat() {
        NetworkSpec spec = connection.stack.host.spec();
        long allowed = Math.ceilDiv(
                spec.heartbeat().toMillis() * spec.missedHeartbeats(),
                beatPeriod().toMillis());
        return all().mapToLong(Link::beat).max().orElse(0) < allowed;
    }

    void sayGoodbye(String reason) {
        all().forEach(link -> link.sayGoodbye(reason));
    }

    /** The connection ends with the last, so that all that the other node had queued is read. */
    void heardGoodbye(String reason) {
        if (goodbyes.incrementAndGet() == size()) {
            connection.end(reason, true);
        }
    }

    void close() {
        all().forEach(Link::close);
    }

    PeerInfo describe() {
        return new PeerSnapshot(
                connection.peer.name(),
                Stack.NATIVE,
                address,
                dialled,
                tls,
                size(),
                Duration.ofNanos(connection.stack.time.nanoTime() - since),
                theirs.flags(),
                accepted,
                all().mapToLong(Link::packetsIn).sum(),
                Stream.of(outboxes).mapToLong(Outbox::packets).sum(),
                all().mapToLong(link -> link.bytesIn.get()).sum(),
                all().mapToLong(link -> link.bytesOut.get()).sum(),
                connection.queuedBytes());
    }
}
