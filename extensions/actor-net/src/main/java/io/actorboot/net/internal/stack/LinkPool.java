package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.wire.FrameChannel;
import io.actorboot.net.internal.wire.LinkParameters;
import io.actorboot.net.internal.wire.OutboundQueue;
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

/** The links of a connection. It is created when the first link's handshake succeeds. This class is thread-safe. */
final class LinkPool {

    final LinkParameters peerParameters;
    final Flags accepted;

    private final NativeConnection connection;
    private final OutboundQueue[] queues;
    private final AtomicReferenceArray<@Nullable Link> links;
    private final AtomicInteger goodbyesReceived = new AtomicInteger();
    private final AtomicBoolean directWriteAllowed = new AtomicBoolean();
    private final boolean dialled;
    private final boolean tls;
    private final String address;
    private final long createdAt;
    private volatile boolean started;

    /** Call this in a task of the first link's pipe. */
    LinkPool(
            NativeConnection connection,
            OutboundQueue[] queues,
            LinkParameters peerParameters,
            Flags accepted,
            boolean dialled,
            FrameChannel first) {
        this.connection = connection;
        this.queues = queues;
        this.peerParameters = peerParameters;
        this.accepted = accepted;
        this.dialled = dialled;
        this.links = new AtomicReferenceArray<>(Math.max(queues.length, peerParameters.linkCount()));
        this.tls = first.pipe.certificate().length > 0;
        this.address = first.pipe.address();
        this.createdAt = connection.stack.time.nanoTime();
        attach(0, first);
    }

    int size() {
        return links.length();
    }

    /**
     * Adds a link. Returns false if the index is out of range or in use. Call this in a task of the channel's pipe,
     * while holding the connection's lock.
     */
    boolean attach(int index, FrameChannel channel) {
        if (index >= size() || links.get(index) != null) {
            return false;
        }
        Link link = new Link(connection, this, channel, index < queues.length ? queues[index] : null);
        links.set(index, link);
        channel.handOverTo(link);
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

    /** Records that input has arrived, which allows one direct write. See {@link Link#wake}. */
    void allowDirectWrite() {
        directWriteAllowed.setRelease(true);
    }

    /** Returns whether input has arrived since the previous call. */
    boolean claimDirectWrite() {
        return directWriteAllowed.getAndSet(false);
    }

    /** Returns the shorter of the two nodes' heartbeat periods. */
    Duration heartbeatPeriod() {
        return Duration.ofMillis(
                Math.min(connection.stack.host.spec().heartbeat().toMillis(), peerParameters.heartbeatMillis()));
    }

    /**
     * Sends heartbeats, and returns false if a link has been silent for too long. It counts heartbeats instead of
     * elapsed time, so a pause of this JVM counts as only one missed heartbeat.
     */
    boolean heartbeat() {
        NetworkSpec spec = connection.stack.host.spec();
        long allowed = Math.ceilDiv(
                spec.heartbeat().toMillis() * spec.missedHeartbeats(),
                heartbeatPeriod().toMillis());
        return all().mapToLong(Link::heartbeat).max().orElse(0) < allowed;
    }

    void sendGoodbye(String reason) {
        all().forEach(link -> link.sendGoodbye(reason));
    }

    /**
     * Ends the connection when the last link receives its goodbye, so that everything the other node had queued is
     * read.
     */
    void onGoodbye(String reason) {
        if (goodbyesReceived.incrementAndGet() == size()) {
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
                Duration.ofNanos(connection.stack.time.nanoTime() - createdAt),
                peerParameters.flags(),
                accepted,
                all().mapToLong(Link::packetsIn).sum(),
                Stream.of(queues).mapToLong(OutboundQueue::packetCount).sum(),
                all().mapToLong(link -> link.bytesIn.get()).sum(),
                all().mapToLong(link -> link.bytesOut.get()).sum(),
                connection.queuedBytes());
    }
}
