package io.actorboot.net.internal.stack;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.Cancellable;
import io.actorboot.Delivery;
import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.wire.Outbox;
import io.actorboot.net.internal.wire.Refusal;
import io.actorboot.net.internal.wire.Terms;
import io.actorboot.net.internal.wire.Wire;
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
 * The links to one node. It takes packets from its birth, and whichever side's first link is accepted then carries
 * them.
 *
 * <ol>
 *   <li>If both nodes have sent their proof, the link that the lesser name has dialled is the one. Before its own proof
 *       is sent, a node always takes the other's link. So the two agree.
 *   <li>Nothing is written before all links are there, and the peer has been told.
 *   <li>When one link fails, the connection has ended.
 *   <li>This object's lock guards the links and the state. The peer is never called under it.
 * </ol>
 */
final class NativeConnection implements Connection {

    private static final Duration LONGEST_LINKING = Duration.ofSeconds(10);
    private static final Duration LONGEST_GOODBYE = Duration.ofSeconds(2);
    private static final Duration TUNNEL_PAUSE = Duration.ofMillis(10);
    private static final int TUNNEL_LOOKS = 100;

    final NativeStack stack;
    final Peer peer;
    final Tunnels tunnels = new Tunnels(this);

    private final long epoch;
    private final NetworkSpec spec;
    private final Outbox[] outboxes;

    /** Set with the first link. */
    private volatile @Nullable LinkPool pool;

    private volatile State state = State.WAITING;
    private boolean committed;
    private @Nullable Cancellable timer;

    NativeConnection(NativeStack stack, Peer peer, long epoch) {
        this.stack = stack;
        this.peer = peer;
        this.epoch = epoch;
        this.spec = stack.host.spec();
        this.outboxes = new Outbox[spec.links()];
        Arrays.setAll(outboxes, index -> new Outbox(stack.types, peer, stack.time, () -> wake(index), this::hasRoom));
    }

    @Override
    public void dial() {
        stack.inBackground(() -> new Dialler(stack, this).tryNext());
    }

    boolean needsDialling() {
        return state == State.WAITING;
    }

    /** No way has worked. The other node may have got through meanwhile. */
    void giveUp(String reason) {
        synchronized (this) {
            if (state != State.WAITING) {
                return;
            }
            state = State.CLOSING;
        }
        end(reason, false);
    }

    synchronized @Nullable Terms commit(Flags flags) {
        committed = state == State.WAITING;
        return committed ? terms(0, 0, flags) : null;
    }

    synchronized void withdraw() {
        committed = false;
    }

    private Terms terms(long joins, int link, Flags flags) {
        int heartbeat = (int) spec.heartbeat().toMillis();
        return new Terms(
                stack.host.incarnation(), epoch, joins, link, outboxes.length, spec.maxMessageSize(), heartbeat, flags);
    }

    /** Returns how many links the dialler is to have in all. */
    int welcomedFirst(Terms theirs, Flags flags, Wire wire) {
        LinkPool made = null;
        synchronized (this) {
            if (state == State.WAITING) {
                made = begin(theirs, flags, true, wire);
            }
        }
        if (made == null) {
            wire.closed("the link is not needed any more");
            return 0;
        }
        startIfComplete(made);
        return made.size();
    }

    /** Ends this connection if a first link shows that the other node has restarted, or has given it up. */
    void giveWayTo(Terms theirs) {
        LinkPool present = pool;
        if (present != null && present.theirs.incarnation() != theirs.incarnation()) {
            end("it has restarted, or another node has the same name", false);
        } else if (present != null && present.theirs.epoch() < theirs.epoch()) {
            end("it has given the connection up, and dialled anew", false);
        }
    }

    @Nullable
    Refusal admitFirst(Terms theirs, Flags flags, Wire wire, Consumer<Terms> welcome) {
        LinkPool made;
        synchronized (this) {
            if (state != State.WAITING || (committed && stack.nodeName.compareTo(peer.name()) < 0)) { // (1)
                return Refusal.CROSSED;
            }
            made = begin(theirs, flags, false, wire);
        }
        welcome.accept(terms(theirs.epoch(), 0, flags));
        startIfComplete(made);
        return null;
    }

    private LinkPool begin(Terms theirs, Flags flags, boolean dialled, Wire wire) {
        LinkPool made = new LinkPool(this, outboxes, theirs, flags, dialled, wire);
        pool = made;
        state = State.LINKING;
        after(LONGEST_LINKING, () -> {
            if (state == State.LINKING) {
                end("its further links did not come within 10 s", false);
            }
        });
        return made;
    }

    @Nullable
    Terms termsOfFurther(int link) {
        LinkPool present = pool;
        return present == null || state != State.LINKING ? null : terms(present.theirs.epoch(), link, present.accepted);
    }

    void welcomedFurther(int link, Wire wire) {
        if (attach(link, wire)) {
            startIfComplete(requireNonNull(pool));
        } else {
            wire.closed("the link is not needed any more");
        }
    }

    @Nullable
    Refusal admitFurther(Terms theirs, Wire wire, Consumer<Terms> welcome) {
        LinkPool present = pool;
        if (present == null
                || theirs.joins() != epoch
                || theirs.incarnation() != present.theirs.incarnation()
                || theirs.epoch() != present.theirs.epoch()
                || !attach(theirs.link(), wire)) {
            return Refusal.GONE;
        }
        welcome.accept(terms(theirs.epoch(), theirs.link(), present.accepted));
        startIfComplete(present);
        return null;
    }

    private synchronized boolean attach(int link, Wire wire) {
        return state == State.LINKING && requireNonNull(pool).attach(link, wire);
    }

    private void startIfComplete(LinkPool links) {
        synchronized (this) {
            if (state != State.LINKING || !links.isComplete()) {
                return;
            }
            state = State.UP;
            after(links.beatPeriod(), this::beat);
        }
        if (peer.connected()) { // (2)
            links.start();
        } else {
            end("it was given up as its last link came", true);
        }
    }

    private void beat() {
        LinkPool links = requireNonNull(pool);
        if (!links.beat()) {
            end("it has missed " + spec.missedHeartbeats() + " heartbeats", false);
        }
        synchronized (this) {
            if (state == State.UP) {
                after(links.beatPeriod(), this::beat);
            }
        }
    }

    /** With the lock held. */
    private void after(Duration delay, Runnable task) {
        if (timer != null) {
            timer.cancel();
        }
        timer = stack.time.schedule(
                delay.toNanos(), () -> stack.sockets.serial().execute(task));
    }

    /** Messages give way first, then replies. What holds the books together is refused only with the connection. */
    private boolean hasRoom(Packet packet) {
        long queued = queuedBytes();
        if (queued < spec.maxQueuedBytes()) {
            return true;
        }
        boolean isReply = packet instanceof Packet.Answer answer && !(answer.body() instanceof Delivery);
        if (packet.isUserMessage() || (isReply && queued >= 2 * spec.maxQueuedBytes())) {
            return false;
        }
        endIfSwamped(queued);
        return true;
    }

    @Override
    public Delivery send(Packet packet, long order, @Nullable Compression compression) {
        if (!hasRoom(packet)) {
            return Delivery.MAILBOX_FULL;
        }
        LinkPool links = pool;
        int limit = links == null ? spec.maxMessageSize() : links.theirs.maxMessageSize();
        return outboxOf(order).add(packet, order, requireNonNullElse(compression, spec.compression()), limit);
    }

    /** For a tunnel, whose window bounds it. */
    boolean sendFrame(int type, Bytes content, long order) {
        endIfSwamped(queuedBytes());
        return outboxOf(order).addFrame(type, content);
    }

    private void endIfSwamped(long queued) {
        if (queued >= 4 * (spec.maxQueuedBytes() + spec.maxMessageSize())) {
            stack.sockets.serial().execute(() -> end("it does not read what it asks for", false));
        }
    }

    private Outbox outboxOf(long order) {
        return outboxes[Math.floorMod(order, outboxes.length)];
    }

    long queuedBytes() {
        long sum = 0;
        for (Outbox outbox : outboxes) {
            sum += outbox.queuedBytes();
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
            after(LONGEST_GOODBYE, () -> end(reason, true));
        }
        if (wasUp) {
            tellPeer(reason, true);
            sayGoodbye(reason, TUNNEL_LOOKS);
        } else {
            end(reason, true);
        }
    }

    /** When a node closes, its connections through this one must have their say first. */
    private void sayGoodbye(String reason, int looksLeft) {
        if (looksLeft > 0 && tunnels.hasOwnLinks()) {
            stack.time.schedule(
                    TUNNEL_PAUSE.toNanos(),
                    () -> stack.sockets.serial().execute(() -> sayGoodbye(reason, looksLeft - 1)));
        } else {
            stopTaking(reason);
            requireNonNull(pool).sayGoodbye(reason);
        }
    }

    /** Ends it now. Any thread, under no lock. */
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
        tellPeer(reason, orderly);
        stopTaking(reason);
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

    private void tellPeer(String reason, boolean orderly) {
        stack.connections.remove(peer.name(), this);
        peer.lost(reason, orderly);
    }

    private void stopTaking(String reason) {
        tunnels.closeAll("the connection between " + stack.nodeName + " and " + peer.name() + " has ended: " + reason);
        Stream.of(outboxes).forEach(Outbox::close);
    }

    private enum State {
        WAITING,
        LINKING,
        UP,
        CLOSING,
        ENDED
    }
}
