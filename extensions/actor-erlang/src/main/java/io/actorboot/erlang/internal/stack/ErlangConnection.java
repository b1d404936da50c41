package io.actorboot.erlang.internal.stack;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.Delivery;
import io.actorboot.erlang.internal.term.BadTermException;
import io.actorboot.erlang.internal.wire.Capabilities;
import io.actorboot.erlang.internal.wire.SetupChannel;
import io.actorboot.net.spi.SendBudget;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.transport.Connection;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import io.actorboot.spi.transport.PeerSnapshot;
import io.actorboot.spi.transport.TwoWayLinks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The connection to one Erlang node, as the runtime sees it.
 *
 * <p>The connection accepts packets from the moment it is created, before any handshake. A sender's thread encodes the
 * packet and queues an action for the stack's thread. The actions wait until a handshake succeeds, whichever node
 * dialled. They then run on the resulting {@link ErlangSession}, in the order in which they were queued.
 */
final class ErlangConnection implements Connection, TwoWayLinks {

    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

    /** What each packet adds to the queued bytes besides its body, while it waits for the stack's thread. */
    private static final int PACKET_OVERHEAD_BYTES = 128;

    /** The memory of a frame that waits for the socket, in addition to its bytes. */
    private static final int FRAME_OVERHEAD_BYTES = 96;

    private static final Flags NO_FLAGS = Flags.defaults()
            .with(Flag.SPAWN, false)
            .with(Flag.APPLICATION_START, false)
            .with(Flag.CONFIRMED_DELIVERY, false);

    final ErlangStack stack;
    final Peer peer;
    final PendingLinkChanges linkChanges = new PendingLinkChanges();

    private final AtomicLong queuedBytes = new AtomicLong();
    private final AtomicLong queuedFrames = new AtomicLong();
    private final SendBudget.Share share;
    private final AtomicLong messagesOut = new AtomicLong();
    private final AtomicBoolean isClosed = new AtomicBoolean();
    private volatile @Nullable ErlangSession session;

    // The fields below are used only on the stack's thread.
    private final List<Consumer<ErlangSession>> pendingActions = new ArrayList<>();
    private final List<Runnable> afterEnd = new ArrayList<>();
    private @Nullable ErlangDialler dialler;
    private boolean hasEnded;

    ErlangConnection(ErlangStack stack, Peer peer) {
        this.stack = stack;
        this.peer = peer;
        this.share = stack.sendBudget.open(() -> queuedBytes.get() + FRAME_OVERHEAD_BYTES * queuedFrames.get());
    }

    @Override
    public void dial() {
        stack.thread.execute(() -> {
            dialler = new ErlangDialler(stack, this);
            ErlangConnection closing = stack.closingConnections.get(peer.name());
            if (closing == null) {
                dialler.tryNext();
            } else {
                // Wait until the old connection has ended. Erlang would replace it with the new connection, and lose
                // all data that it has not yet read.
                closing.afterEnd.add(dialler::tryNext);
            }
        });
    }

    boolean isConnecting() {
        return session == null && !isClosed.get();
    }

    boolean isUp() {
        return session != null && !isClosed.get();
    }

    boolean isInHandshake() {
        return dialler != null && dialler.isInHandshake();
    }

    void establish(SetupChannel channel, Capabilities peerCapabilities, boolean dialled, boolean tls) {
        if (!isConnecting()) {
            channel.finish();
            return;
        }
        ErlangSession established = new ErlangSession(this, channel.pipe, peerCapabilities, dialled, tls);
        session = established;
        if (!peer.connected()) {
            channel.finish();
            end("it was given up as its link came", true);
            return;
        }
        channel.handOver(established);
        established.start();
        pendingActions.forEach(action -> action.accept(established));
        pendingActions.clear();
    }

    /**
     * Queues a packet. When the queue is full, user messages are refused, and at twice that limit replies are refused
     * too. Protocol packets, such as watches and exit notices, are refused only when the connection is closed.
     */
    @Override
    public Delivery send(Packet packet, long order, @Nullable Compression compression) {
        if (isClosed.get()) {
            return Delivery.NO_CONNECTION;
        }
        if (!hasRoom(packet, 0)) {
            return Delivery.MAILBOX_FULL;
        }
        OutboundPacket outbound;
        try {
            outbound = OutboundPacket.of(packet, stack);
        } catch (BadTermException e) {
            throw new BadMessageException(e.problem());
        }
        if (!hasRoom(packet, outbound.size())) {
            return Delivery.MAILBOX_FULL;
        }
        messagesOut.incrementAndGet();
        enqueue(outbound.size(), outbound.action());
        return Delivery.ACCEPTED;
    }

    private boolean hasRoom(Packet packet, int size) {
        boolean isReply = packet instanceof Packet.Answer;
        return !(isReply || packet.isUserMessage()) || share.hasRoom(queuedBytes.get(), size, isReply);
    }

    @Override
    public void change(ActorRef process, Address.Pid other, BooleanSupplier change) {
        LinkTable.Pair pair = new LinkTable.Pair((Address.Pid) process.address(), other);
        linkChanges.begin(pair);
        boolean isLinked = false;
        try {
            isLinked = change.getAsBoolean();
        } finally {
            finishLinkChange(process, pair, isLinked);
        }
    }

    private void finishLinkChange(ActorRef process, LinkTable.Pair pair, boolean isLinked) {
        enqueue(0, current -> {
            linkChanges.end(pair);
            if (isLinked) {
                current.links.linkFromLocal(process, pair);
            } else {
                current.links.unlinkFromLocal(pair.local(), pair.remote());
            }
        });
    }

    private void enqueue(int size, Consumer<ErlangSession> action) {
        queuedBytes.addAndGet(size + PACKET_OVERHEAD_BYTES);
        share.update();
        Consumer<ErlangSession> counted = current -> {
            queuedBytes.addAndGet(-size - PACKET_OVERHEAD_BYTES);
            action.accept(current);
        };
        stack.thread.execute(() -> {
            ErlangSession current = session;
            if (hasEnded) {
                return;
            }
            if (current == null) {
                pendingActions.add(counted);
            } else {
                counted.accept(current);
            }
        });
    }

    /** Counts a frame that was queued or written, and ends the connection if the queue is far beyond its limit. */
    void addQueuedBytes(long change) {
        long queued = queuedBytes.addAndGet(change);
        queuedFrames.setRelease(queuedFrames.getPlain() + Long.signum(change));
        share.update();
        if (share.isOverloaded(queued)) {
            stack.thread.execute(() -> end("it does not read what it asks for", false));
        }
    }

    @Override
    public Flags accepted() {
        return NO_FLAGS;
    }

    @Override
    public PeerInfo info() {
        ErlangSession current = requireNonNull(session);
        return new PeerSnapshot(
                peer.name(),
                ErlangStack.NAME,
                current.address,
                current.dialled,
                current.tls,
                1,
                Duration.ofNanos(stack.time.nanoTime() - current.establishedAt),
                NO_FLAGS,
                NO_FLAGS,
                current.messagesIn.get(),
                messagesOut.get(),
                current.bytesIn.get(),
                current.bytesOut.get(),
                queuedBytes.get());
    }

    /**
     * Closes gracefully. The socket stays open until the peer has answered a ping that follows all queued packets, or
     * until the close time-out has passed.
     */
    @Override
    public void close(String reason) {
        if (isUp()) { // This task must be queued before the task that dials the next connection.
            stack.thread.execute(() -> {
                if (!hasEnded) {
                    stack.closingConnections.put(peer.name(), this);
                }
            });
        }
        if (!markClosed(reason, true)) {
            return;
        }
        stack.thread.execute(() -> {
            ErlangSession current = session;
            if (current == null || hasEnded) {
                end(reason, true);
            } else {
                Cancellable timer = stack.schedule(CLOSE_TIMEOUT.toNanos(), () -> end(reason, true));
                current.outbound.afterPeerHasRead(() -> {
                    timer.cancel();
                    end(reason, true);
                });
            }
        });
    }

    private boolean markClosed(String reason, boolean orderly) {
        if (isClosed.getAndSet(true)) {
            return false;
        }
        stack.connections.remove(peer.name(), this);
        peer.lost(reason, orderly);
        return true;
    }

    void end(String reason, boolean orderly) {
        if (hasEnded) {
            return;
        }
        hasEnded = true;
        markClosed(reason, orderly);
        pendingActions.clear();
        share.close();
        if (dialler != null) {
            dialler.stop();
        }
        ErlangSession current = session;
        if (current != null) {
            current.end(reason);
        }
        stack.closingConnections.remove(peer.name(), this);
        afterEnd.forEach(Runnable::run);
    }
}
