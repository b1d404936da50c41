package io.actorboot.erlang.internal.stack;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.Delivery;
import io.actorboot.erlang.internal.term.BadTerm;
import io.actorboot.erlang.internal.wire.Capabilities;
import io.actorboot.erlang.internal.wire.Dialogue;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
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
 * The connection to one Erlang node. It takes packets from its birth, and whichever side's handshake succeeds then
 * carries them, in the one order in which they were taken.
 */
final class ErlangConnection implements Connection, TwoWayLinks {

    private static final Duration LONGEST_GOODBYE = Duration.ofSeconds(2);

    /** What a packet counts for besides its body, while it waits for the stack's thread. */
    private static final int OVERHEAD = 128;

    private static final Flags NO_FLAGS = Flags.defaults()
            .with(Flag.SPAWN, false)
            .with(Flag.APPLICATION_START, false)
            .with(Flag.CONFIRMED_DELIVERY, false);

    final ErlangStack stack;
    final Peer peer;
    final LinkChanges linkChanges = new LinkChanges();

    private final AtomicLong queued = new AtomicLong();
    private final AtomicLong messagesOut = new AtomicLong();
    private final AtomicBoolean isClosed = new AtomicBoolean();
    private volatile @Nullable Line line;

    // The rest belongs to the stack's thread.
    private final List<Consumer<Line>> early = new ArrayList<>();
    private final List<Runnable> next = new ArrayList<>();
    private @Nullable Dialler dialler;
    private boolean hasEnded;

    ErlangConnection(ErlangStack stack, Peer peer) {
        this.stack = stack;
        this.peer = peer;
    }

    @Override
    public void dial() {
        stack.thread.execute(() -> {
            dialler = new Dialler(stack, this);
            ErlangConnection leaving = stack.leaving.get(peer.name());
            if (leaving == null) {
                dialler.tryNext();
            } else { // Erlang would drop that link for this one, with all that it has not yet read
                leaving.next.add(dialler::tryNext);
            }
        });
    }

    boolean isWaiting() {
        return line == null && !isClosed.get();
    }

    boolean isUp() {
        return line != null && !isClosed.get();
    }

    boolean isInHandshake() {
        return dialler != null && dialler.isInHandshake();
    }

    void establish(Dialogue dialogue, Capabilities theirs, boolean dialled, boolean tls) {
        if (!isWaiting()) {
            dialogue.finish();
            return;
        }
        Line made = new Line(this, dialogue.pipe, theirs, dialled, tls);
        line = made;
        if (!peer.connected()) {
            dialogue.finish();
            end("it was given up as its link came", true);
            return;
        }
        dialogue.handOver(made);
        made.start();
        early.forEach(step -> step.accept(made));
        early.clear();
    }

    /** Messages give way first, then replies. What holds the books together is refused only with the connection. */
    @Override
    public Delivery send(Packet packet, long order, @Nullable Compression compression) {
        if (isClosed.get()) {
            return Delivery.NO_CONNECTION;
        }
        long limit = stack.host.spec().maxQueuedBytes();
        if (packet.isUserMessage()
                ? queued.get() >= limit
                : packet instanceof Packet.Answer && queued.get() >= 2 * limit) {
            return Delivery.MAILBOX_FULL;
        }
        Departure departure;
        try {
            departure = Departure.of(packet, stack);
        } catch (BadTerm e) {
            throw new BadMessageException(e.problem());
        }
        messagesOut.incrementAndGet();
        run(departure.size(), departure.step());
        return Delivery.ACCEPTED;
    }

    @Override
    public void change(ActorRef process, Address.Pid other, BooleanSupplier change) {
        Links.Pair pair = new Links.Pair((Address.Pid) process.address(), other);
        linkChanges.begin(pair);
        boolean isLinked = false;
        try {
            isLinked = change.getAsBoolean();
        } finally {
            changed(process, pair, isLinked);
        }
    }

    private void changed(ActorRef process, Links.Pair pair, boolean isLinked) {
        run(0, present -> {
            linkChanges.end(pair);
            if (isLinked) {
                present.links.linkFromHere(process, pair);
            } else {
                present.links.unlinkFromHere(pair.here(), pair.there());
            }
        });
    }

    private void run(int size, Consumer<Line> step) {
        queued.addAndGet(size + OVERHEAD);
        Consumer<Line> counted = present -> {
            queued.addAndGet(-size - OVERHEAD);
            step.accept(present);
        };
        stack.thread.execute(() -> {
            Line present = line;
            if (hasEnded) {
                return;
            }
            if (present == null) {
                early.add(counted);
            } else {
                counted.accept(present);
            }
        });
    }

    /** Counts the bytes that wait for the socket. */
    void queued(long change) {
        NetworkSpec spec = stack.host.spec();
        if (queued.addAndGet(change) >= 4 * (spec.maxQueuedBytes() + spec.maxMessageSize())) {
            stack.thread.execute(() -> end("it does not read what it asks for", false));
        }
    }

    @Override
    public Flags accepted() {
        return NO_FLAGS;
    }

    @Override
    public PeerInfo info() {
        Line present = requireNonNull(line);
        return new PeerSnapshot(
                peer.name(),
                ErlangStack.NAME,
                present.address,
                present.dialled,
                present.tls,
                1,
                Duration.ofNanos(stack.time.nanoTime() - present.since),
                NO_FLAGS,
                NO_FLAGS,
                present.messagesIn.get(),
                messagesOut.get(),
                present.bytesIn.get(),
                present.bytesOut.get(),
                queued.get());
    }

    /** The link stays until the other node has answered a question behind all that was queued. */
    @Override
    public void close(String reason) {
        if (isUp()) { // ahead of the task that dials the next connection
            stack.thread.execute(() -> {
                if (!hasEnded) {
                    stack.leaving.put(peer.name(), this);
                }
            });
        }
        if (!giveUp(reason, true)) {
            return;
        }
        stack.thread.execute(() -> {
            Line present = line;
            if (present == null || hasEnded) {
                end(reason, true);
            } else {
                Cancellable timer = stack.after(LONGEST_GOODBYE.toNanos(), () -> end(reason, true));
                present.questions.onceRead(() -> {
                    timer.cancel();
                    end(reason, true);
                });
            }
        });
    }

    private boolean giveUp(String reason, boolean orderly) {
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
        giveUp(reason, orderly);
        early.clear();
        if (dialler != null) {
            dialler.stop();
        }
        Line present = line;
        if (present != null) {
            present.end(reason);
        }
        stack.leaving.remove(peer.name(), this);
        next.forEach(Runnable::run);
    }
}
