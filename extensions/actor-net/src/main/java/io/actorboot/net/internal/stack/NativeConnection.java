package io.actorboot.net.internal.stack;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.Cancellable;
import io.actorboot.Delivery;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.codec.ValueWriter;
import io.actorboot.net.internal.wire.FrameChannel;
import io.actorboot.net.internal.wire.HandshakeRefusal;
import io.actorboot.net.internal.wire.LinkParameters;
import io.actorboot.net.internal.wire.OutboundQueue;
import io.actorboot.net.spi.SendBudget;
import io.actorboot.remote.Compression;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.transport.Connection;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The connection to one other node, which consists of a pool of links.
 *
 * <p>A connection queues packets from the moment it is created, with one {@link OutboundQueue} per link. The
 * {@code order} key of a packet selects the queue, so the packets of one sender stay in order. The connection is
 * {@code WAITING} until a first link is accepted, no matter which node dialled it. It is then {@code LINKING} while the
 * dialler opens the additional links, and {@code UP} when all links are present. In an orderly close it is
 * {@code CLOSING} while the links write their queues and a goodbye.
 *
 * <ol>
 *   <li>If both nodes dial and both have sent their proof, they keep the link that was dialled by the node whose name
 *       sorts first. A node that has not yet sent its proof always accepts the other node's link. The two nodes
 *       therefore choose the same link.
 *   <li>Nothing is written until all links are present and the {@link Peer} has been notified.
 *   <li>If one link fails, the connection ends.
 *   <li>The lock of this object guards the links and the state. The {@link Peer} is never called while the lock is
 *       held.
 * </ol>
 */
final class NativeConnection implements Connection, OutboundQueue.Limit {

    private static final Duration LINKING_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration GOODBYE_TIMEOUT = Duration.ofSeconds(2);
    private static final Duration TUNNEL_POLL_INTERVAL = Duration.ofMillis(10);
    private static final int MAX_TUNNEL_POLLS = 100;

    final NativeStack stack;
    final Peer peer;
    final TunnelTable tunnels = new TunnelTable(this);

    private final long epoch;
    private final NetworkSpec spec;
    private final OutboundQueue[] queues;
    private final SendBudget.Share share;

    /** Set when the first link is accepted. */
    private volatile @Nullable LinkPool pool;

    private volatile State state = State.WAITING;
    /** Whether this node has sent its proof on a first link that it has dialled. See invariant 1. */
    private boolean committed;

    private @Nullable Cancellable timer;

    NativeConnection(NativeStack stack, Peer peer, long epoch) {
        this.stack = stack;
        this.peer = peer;
        this.epoch = epoch;
        this.spec = stack.host.spec();
        this.queues = new OutboundQueue[spec.links()];
        Arrays.setAll(queues, index -> new OutboundQueue(stack.types, peer, stack.time, () -> wake(index), this));
        this.share = stack.sendBudget.open(this::heldBytes);
    }

    @Override
    public void dial() {
        stack.runInBackground(() -> new Dialler(stack, this).tryNext());
    }

    boolean needsDialling() {
        return state == State.WAITING;
    }

    /** Called when every candidate has failed. It does nothing if the other node has connected in the meantime. */
    void dialFailed(String reason) {
        synchronized (this) {
            if (state != State.WAITING) {
                return;
            }
            state = State.CLOSING;
        }
        end(reason, false);
    }

    synchronized @Nullable LinkParameters commit(Flags flags) {
        committed = state == State.WAITING;
        return committed ? ownParameters(0, 0, flags) : null;
    }

    synchronized void cancelCommit() {
        committed = false;
    }

    private LinkParameters ownParameters(long joinedEpoch, int link, Flags flags) {
        int heartbeat = (int) spec.heartbeat().toMillis();
        return new LinkParameters(
                stack.host.incarnation(),
                epoch,
                joinedEpoch,
                link,
                queues.length,
                spec.maxMessageSize(),
                heartbeat,
                flags,
                ValueWriter.REVISION);
    }

    /** Returns the total number of links that the connection needs, or 0 if this link is no longer needed. */
    int firstLinkWelcomed(LinkParameters peerParameters, Flags flags, FrameChannel channel) {
        LinkPool created = null;
        synchronized (this) {
            if (state == State.WAITING) {
                created = createPool(peerParameters, flags, true, channel);
            }
        }
        if (created == null) {
            channel.closed("the link is not needed any more");
            return 0;
        }
        startIfComplete(created);
        return created.size();
    }

    /** Ends this connection if a new first link shows that the other node has restarted or abandoned the connection. */
    void endIfSuperseded(LinkParameters peerParameters) {
        LinkPool current = pool;
        if (current != null && current.peerParameters.incarnation() != peerParameters.incarnation()) {
            end("it has restarted, or another node has the same name", false);
        } else if (current != null && current.peerParameters.epoch() < peerParameters.epoch()) {
            end("it has given the connection up, and dialled anew", false);
        }
    }

    @Nullable
    HandshakeRefusal admitFirstLink(
            LinkParameters peerParameters, Flags flags, FrameChannel channel, Consumer<LinkParameters> welcome) {
        LinkPool created;
        synchronized (this) {
            if (state != State.WAITING || (committed && stack.nodeName.compareTo(peer.name()) < 0)) { // (1)
                return HandshakeRefusal.CROSSED;
            }
            created = createPool(peerParameters, flags, false, channel);
        }
        welcome.accept(ownParameters(peerParameters.epoch(), 0, flags));
        startIfComplete(created);
        return null;
    }

    private LinkPool createPool(LinkParameters peerParameters, Flags flags, boolean dialled, FrameChannel channel) {
        for (OutboundQueue queue : queues) {
            queue.setPeerRevision(peerParameters.revision());
        }
        LinkPool created = new LinkPool(this, queues, peerParameters, flags, dialled, channel);
        pool = created;
        state = State.LINKING;
        setTimer(LINKING_TIMEOUT, () -> {
            if (state == State.LINKING) {
                end("its further links did not come within 10 s", false);
            }
        });
        return created;
    }

    @Nullable
    LinkParameters additionalLinkParameters(int link) {
        LinkPool current = pool;
        return current == null || state != State.LINKING
                ? null
                : ownParameters(current.peerParameters.epoch(), link, current.accepted);
    }

    void additionalLinkWelcomed(int link, FrameChannel channel) {
        if (attach(link, channel)) {
            startIfComplete(requireNonNull(pool));
        } else {
            channel.closed("the link is not needed any more");
        }
    }

    @Nullable
    HandshakeRefusal admitAdditionalLink(
            LinkParameters peerParameters, FrameChannel channel, Consumer<LinkParameters> welcome) {
        LinkPool current = pool;
        if (current == null
                || peerParameters.joinedEpoch() != epoch
                || peerParameters.incarnation() != current.peerParameters.incarnation()
                || peerParameters.epoch() != current.peerParameters.epoch()
                || !attach(peerParameters.linkIndex(), channel)) {
            return HandshakeRefusal.GONE;
        }
        welcome.accept(ownParameters(peerParameters.epoch(), peerParameters.linkIndex(), current.accepted));
        startIfComplete(current);
        return null;
    }

    private synchronized boolean attach(int link, FrameChannel channel) {
        return state == State.LINKING && requireNonNull(pool).attach(link, channel);
    }

    private void startIfComplete(LinkPool links) {
        synchronized (this) {
            if (state != State.LINKING || !links.isComplete()) {
                return;
            }
            state = State.UP;
            setTimer(links.heartbeatPeriod(), this::heartbeat);
        }
        if (peer.connected()) { // (2)
            links.start();
        } else {
            end("it was given up as its last link came", true);
        }
    }

    /** Sets the next timer first, so that an error such as a lack of memory does not end the heartbeats. */
    private void heartbeat() {
        LinkPool links = requireNonNull(pool);
        synchronized (this) {
            if (state == State.UP) {
                setTimer(links.heartbeatPeriod(), this::heartbeat);
            }
        }
        if (!links.heartbeat()) {
            end("it has missed " + spec.missedHeartbeats() + " heartbeats", false);
        }
    }

    /** Replaces the current timer. The caller must hold the lock. */
    private void setTimer(Duration delay, Runnable task) {
        if (timer != null) {
            timer.cancel();
        }
        timer = stack.time.schedule(
                delay.toNanos(), () -> stack.sockets.serial().execute(task));
    }

    /**
     * Applies back-pressure. User messages are refused when the queue limit is reached, and replies at twice the limit.
     * Control packets keep the state of the two nodes consistent, so they are never refused. If too many accumulate,
     * the connection is ended instead.
     */
    @Override
    public boolean hasRoom(Packet packet, int size) {
        long queued = queuedBytes();
        if (share.hasRoom(queued, size, false)) {
            return true;
        }
        boolean isReply = packet instanceof Packet.Answer answer && !(answer.body() instanceof Delivery);
        if (packet.isUserMessage() || (isReply && !share.hasRoom(queued, size, true))) {
            return false;
        }
        endIfOverloaded(queued);
        return true;
    }

    @Override
    public void backlogChanged() {
        share.update();
    }

    @Override
    public Delivery send(Packet packet, long order, @Nullable Compression compression) {
        if (!hasRoom(packet, 0)) {
            return Delivery.MAILBOX_FULL;
        }
        LinkPool links = pool;
        int limit = links == null ? spec.maxMessageSize() : links.peerParameters.maxMessageSize();
        return queueFor(order).add(packet, order, requireNonNullElse(compression, spec.compression()), limit);
    }

    /** Sends a tunnel frame. The queue limit does not apply, because the tunnel's window limits its data. */
    boolean sendFrame(int type, ByteWriter content, long order) {
        endIfOverloaded(queuedBytes());
        return queueFor(order).addFrame(type, content);
    }

    private void endIfOverloaded(long queued) {
        if (share.isOverloaded(queued)) {
            stack.sockets.serial().execute(() -> end("it does not read what it asks for", false));
        }
    }

    private OutboundQueue queueFor(long order) {
        return queues[Math.floorMod(order, queues.length)];
    }

    @Override
    public long revision() {
        LinkPool links = pool;
        return links == null ? 0 : links.peerParameters.revision();
    }

    @Override
    public long incarnation() {
        LinkPool links = pool;
        return links == null ? 0 : links.peerParameters.incarnation();
    }

    @Override
    public long queuedBytes() {
        long sum = 0;
        for (OutboundQueue queue : queues) {
            sum += queue.queuedBytes();
        }
        return sum;
    }

    private long heldBytes() {
        long sum = 0;
        for (OutboundQueue queue : queues) {
            sum += queue.heldBytes();
        }
        return sum;
    }

    private void wake(int link) {
        LinkPool links = pool;
        if (links != null) {
            links.wake(link);
        }
    }

    @Override
    public Flags accepted() {
        return requireNonNull(pool).accepted;
    }

    boolean isLinked() {
        return pool != null;
    }

    @Override
    public PeerInfo info() {
        return requireNonNull(pool).describe();
    }

    @Override
    public void close(String reason) {
        boolean wasUp;
        synchronized (this) {
            if (state == State.CLOSING || state == State.ENDED) {
                return;
            }
            wasUp = state == State.UP;
            state = State.CLOSING;
            setTimer(GOODBYE_TIMEOUT, () -> end(reason, true));
        }
        if (wasUp) {
            notifyLost(reason, true);
            sendGoodbye(reason, MAX_TUNNEL_POLLS);
        } else {
            end(reason, true);
        }
    }

    /**
     * Waits for this node's tunnelled links to finish first. When a node closes, the connections that are relayed
     * through this connection must send their own goodbyes before this connection does.
     */
    private void sendGoodbye(String reason, int pollsLeft) {
        if (pollsLeft > 0 && tunnels.hasLocalLinks()) {
            stack.time.schedule(
                    TUNNEL_POLL_INTERVAL.toNanos(),
                    () -> stack.sockets.serial().execute(() -> sendGoodbye(reason, pollsLeft - 1)));
        } else {
            closeQueuesAndTunnels(reason);
            requireNonNull(pool).sendGoodbye(reason);
        }
    }

    /** Ends the connection immediately. May be called from any thread that holds no lock. */
    void end(String reason, boolean orderly) {
        synchronized (this) {
            if (state == State.ENDED) {
                return;
            }
            state = State.ENDED;
            if (timer != null) {
                timer.cancel();
            }
        }
        LinkPool links = pool;
        notifyLost(reason, orderly);
        closeQueuesAndTunnels(reason);
        Stream.of(queues).forEach(OutboundQueue::discard);
        share.close();
        if (links != null) {
            links.close();
            if (links.hasStarted() && queuedBytes() > 0) {
                peer.log()
                        .warn(
                                "{} has dropped {} bytes that it had not yet written to {}",
                                stack.nodeName,
                                queuedBytes(),
                                peer.name());
            }
        }
    }

    private void notifyLost(String reason, boolean orderly) {
        stack.connections.remove(peer.name(), this);
        peer.lost(reason, orderly);
    }

    private void closeQueuesAndTunnels(String reason) {
        tunnels.closeAll("the connection between " + stack.nodeName + " and " + peer.name() + " has ended: " + reason);
        Stream.of(queues).forEach(OutboundQueue::close);
    }

    private enum State {
        WAITING,
        LINKING,
        UP,
        CLOSING,
        ENDED
    }
}
